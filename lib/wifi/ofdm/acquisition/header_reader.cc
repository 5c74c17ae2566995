// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/acquisition/header_reader.h"

#include "wifi/dsss/signal/plcp.h"
#include "wifi/ofdm/signal/mapper.h"
#include "wifi/ofdm/signal/smoothing.h"

namespace gr::mldecode::ofdm {
namespace {

// The standard's aPPDUMaxTime, 10 ms.
constexpr int longest_ht_samples = 200000;
// Of the soft bits' magnitude, the share that the decoded word may contradict. The best word
// contradicts about 0.09 of noise, and the right one 0.03 of a field at 0 dB.
constexpr float most_contradicted = 0.07F;

} // namespace

header_reader::header_reader() : decoder_({code_of(code_rate::one_half), {}}, conv_mode::terminated)
{
}

verdict header_reader::read(const sample_store& samples, ppdu& found)
{
    equalise(samples, found);
    if (axis_of(0, 2) == axis::quadrature && axis_of(0, 1) == axis::quadrature &&
        passes_crc(0, {axis::quadrature, axis::quadrature}))
        return verdict::greenfield;

    const std::optional<bits> field = decode(0, {axis::in_phase});
    const std::optional<ppdu_format> legacy = field ? parse_legacy_signal(*field) : std::nullopt;
    if (!legacy || legacy->psdu_bytes < wifi::least_psdu_bytes)
        return verdict::bad_header;
    found.format = *legacy;
    // Every later format claims 6 Mb/s.
    if (legacy->mode.index != 0)
        return verdict::readable;
    if (axis_of(1, 1) == axis::in_phase && axis_of(2, 1) == axis::quadrature &&
        passes_crc(1, {axis::in_phase, axis::quadrature}))
        return verdict::later;
    if (axis_of(1, 2) == axis::quadrature)
        return read_ht_signal(samples.antennas(), found.format);
    // 802.11ax repeats the L-SIG.
    return decode(1, {axis::in_phase}) == field ? verdict::later : verdict::readable;
}

verdict header_reader::read_ht_signal(int antennas, ppdu_format& format)
{
    const std::optional<bits> field = decode(1, {axis::quadrature, axis::quadrature});
    if (!field || !has_valid_crc(*field))
        return verdict::bad_header;
    const ht_signal signal = parse_ht_signal(*field);
    format = signal.format;
    if (signal.wide)
        return verdict::wide;
    if (format.psdu_bytes == 0)
        return verdict::empty;
    if (signal.ldpc)
        return verdict::ldpc;
    if (signal.stbc)
        return verdict::stbc;
    if (format.mode.index >= scheme::ht_count || format.psdu_bytes < wifi::least_psdu_bytes ||
        format.samples() > longest_ht_samples)
        return verdict::bad_header;
    return format.mode.streams() > antennas ? verdict::too_many_streams : verdict::readable;
}

void header_reader::equalise(const sample_store& samples, ppdu& found)
{
    const subcarrier_layout& layout = layout_of(false);
    const symbol_reader reader(samples, found.sync);
    const int advance = window_advance(long_guard);
    per_antenna<spectrum> first, second;
    reader.read(long_training_start - advance, layout, first.data());
    reader.read(long_training_start + fft_size - advance, layout, second.data());
    float pilot_energy = 0;
    for (int antenna = 0; antenna < samples.antennas(); ++antenna) {
        spectrum& channel = found.legacy_channel[antenna];
        channel = {};
        add_scaled(first[antenna], 0.5F, channel.out());
        add_scaled(second[antenna], 0.5F, channel.out());
        multiply(channel, layout.long_training, channel);
        smooth(channel, layout, 0.5F);
        for (int i = layout.data; i < layout.used; ++i)
            pilot_energy += std::norm(channel[i]);
    }

    complex carrier = 1;
    for (int symbol = 0; symbol < static_cast<int>(symbols_.size()); ++symbol) {
        reader.read(signal_start + symbol * long_symbol + long_guard - advance, layout,
                    first.data());
        spectrum combined;
        for (int antenna = 0; antenna < samples.antennas(); ++antenna)
            add_conjugate_product(first[antenna], found.legacy_channel[antenna], combined);
        // Four pilots are noisy, so the phase so far counts as much as they do.
        complex pilots = carrier * pilot_energy;
        const auto sent = legacy_pilots(symbol);
        for (int i = 0; i < pilot_count; ++i)
            pilots += combined[layout.data + i] * sent[i];
        carrier = std::polar(1.0F, std::arg(pilots));
        symbols_[symbol] = {};
        add_scaled(combined, std::conj(carrier), symbols_[symbol].out());
    }
}

header_reader::axis header_reader::axis_of(int first_symbol, int count) const
{
    float excess = 0;
    for (int symbol = first_symbol; symbol < first_symbol + count; ++symbol)
        for (int i = 0; i < layout_of(false).data; ++i)
            excess += std::abs(symbols_[symbol].im[i]) - std::abs(symbols_[symbol].re[i]);
    return excess > 0 ? axis::quadrature : axis::in_phase;
}

std::optional<bits> header_reader::decode(int first_symbol, std::initializer_list<axis> axes)
{
    const scheme mode;
    std::array<float, 2 * (ht_signal_bits + tail_bits)> soft{};
    std::size_t length = 0;
    for (const axis used : axes) {
        const spectrum& symbol = symbols_[first_symbol++];
        for (const std::uint16_t place : interleaver(mode))
            soft[length++] = used == axis::in_phase ? symbol.re[place] : symbol.im[place];
    }
    bits field(length / 2 - tail_bits);
    decoder_.decode(soft.data(), length, 0, field.data());

    std::array<std::uint8_t, soft.size()> code_bits{};
    mode.code().encode(field.data(), field.size(), conv_mode::terminated, code_bits.data());
    float contradicted = 0, all = 0;
    for (std::size_t i = 0; i < length; ++i) {
        all += std::abs(soft[i]);
        contradicted += (soft[i] > 0) != (code_bits[i] != 0) ? std::abs(soft[i]) : 0;
    }
    if (!(contradicted < most_contradicted * all))
        return std::nullopt;
    return field;
}

bool header_reader::passes_crc(int first_symbol, std::initializer_list<axis> axes)
{
    const std::optional<bits> field = decode(first_symbol, axes);
    return field && has_valid_crc(*field);
}

} // namespace gr::mldecode::ofdm
