// SPDX-License-Identifier: GPL-3.0-or-later

// The OFDM transmitter. Each stream goes to an antenna of its own, and symbols are not windowed.

#include "wifi/ofdm/ofdm.h"

#include "common/text.h"
#include "wifi/dsss/signal/plcp.h"
#include "wifi/ofdm/signal/fields.h"
#include "wifi/ofdm/signal/mapper.h"

#include <stdexcept>

namespace gr::mldecode::ofdm {
namespace {

using antenna_rows = std::vector<std::vector<complex>>;

scheme scheme_of(const transmitter_options& options)
{
    if (options.rate.has_value() == options.mcs.has_value())
        throw std::invalid_argument(std::string("give either a rate or an mcs") +
                                    (options.rate ? ", not both" : ""));
    if (options.scrambler_seed < 1 || options.scrambler_seed > scrambler_period)
        throw std::invalid_argument("scrambler_seed is " + text(options.scrambler_seed) +
                                    ", but must be 1 to 127");
    if (options.mcs) {
        if (*options.mcs < 0 || *options.mcs >= scheme::ht_count)
            throw std::invalid_argument("mcs is " + text(*options.mcs) + ", but must be 0 to 31");
        return {true, *options.mcs};
    }
    const double rate = options.rate.value_or(0);
    if (options.short_guard || options.aggregate)
        throw std::invalid_argument(std::string(options.aggregate ? "aggregate" : "short_guard") +
                                    " is for 802.11n, so give an mcs instead of rate " +
                                    text(rate));
    for (int index = 0; index < scheme::legacy_count; ++index)
        if (ppdu_format{{false, index}}.megabits_per_second() == rate)
            return {false, index};
    throw std::invalid_argument("rate is " + text(rate) +
                                ", but OFDM sends 6, 9, 12, 18, 24, 36, 48 or 54 Mb/s");
}

void check_size(const std::string& what, std::size_t size, std::size_t most)
{
    if (size < wifi::least_psdu_bytes || size > most)
        throw std::invalid_argument(what + " has " + text(size) + " bytes, but must have " +
                                    text(wifi::least_psdu_bytes) + " to " + text(most));
}

bytes psdu_of(const std::vector<bytes>& mpdus, const ppdu_format& format)
{
    if (mpdus.empty())
        throw std::invalid_argument("there is no MPDU to send");
    if (!format.aggregated) {
        check_size("a frame with its FCS", mpdus[0].size(),
                   format.mode.ht ? most_ht_bytes : most_legacy_bytes);
        return mpdus[0];
    }
    if (!format.mode.ht)
        throw std::invalid_argument(text(mpdus.size()) + " MPDUs make an A-MPDU, which is for " +
                                    "802.11n, so give an mcs instead of a rate");
    for (const bytes& mpdu : mpdus)
        check_size("an aggregated MPDU with its FCS", mpdu.size(), most_aggregated_bytes);
    bytes psdu = aggregate(mpdus);
    check_size("the A-MPDU", psdu.size(), most_ht_bytes);
    return psdu;
}

class ppdu_writer
{
public:
    explicit ppdu_writer(const ppdu_format& format)
        : format_(format), streams_(format.mode.streams()), rows_(streams_)
    {
        for (auto& row : rows_)
            row.reserve(format.samples());
    }

    antenna_rows write(const bits& data_field)
    {
        append_legacy(layout_of(false).short_training, 2 * long_guard, short_training_end);
        append_legacy(layout_of(false).long_training, 2 * long_guard, 2 * long_symbol);
        append_signal(pack_legacy_signal(format_), 0, 1);
        if (format_.mode.ht) {
            append_signal(pack_ht_signal(format_), 1, {0, 1});
            append_ht_training();
        }
        append_data(data_field);
        return std::move(rows_);
    }

private:
    // `length` samples of the symbol's periodic extension, from `guard` before its start.
    void append(int antenna, const spectrum& period, bool ht, int guard, int length)
    {
        const int shift =
            ht ? ht_cyclic_shifts[antenna] : legacy_cyclic_shifts[streams_ - 1][antenna];
        const float gain = 1 / std::sqrt(static_cast<float>(streams_));
        for (int n = 0; n < length; ++n)
            rows_[antenna].push_back(gain * period[(n + shift + fft_size - guard) % fft_size]);
    }

    void append_legacy(const spectrum& subcarriers, int guard, int length)
    {
        const spectrum period = to_samples(subcarriers, layout_of(false));
        for (int antenna = 0; antenna < streams_; ++antenna)
            append(antenna, period, false, guard, length);
    }

    void append_signal(const bits& field, int symbol, complex rotation)
    {
        const scheme mode;
        bits code_bits(mode.code().word_length(field.size(), conv_mode::terminated));
        mode.code().encode(field.data(), field.size(), conv_mode::terminated, code_bits.data());
        for (std::size_t first = 0; first < code_bits.size(); first += mode.code_bits()) {
            spectrum points, subcarriers;
            map_bits(mode, &code_bits[first], &points);
            add_scaled(points, rotation, subcarriers.out());
            set_pilots(legacy_pilots(symbol++), layout_of(false), subcarriers);
            append_legacy(subcarriers, long_guard, long_symbol);
        }
    }

    void append_ht_training()
    {
        const subcarrier_layout& layout = layout_of(true);
        for (int stream = 0; stream < streams_; ++stream) {
            append(stream, to_samples(layout.short_training, layout), true, long_guard,
                   long_symbol);
            for (int symbol = 0; symbol < training_symbols(streams_); ++symbol) {
                spectrum training;
                add_scaled(layout.long_training, training_sign(stream, symbol), training.out());
                append(stream, to_samples(training, layout), true, long_guard, long_symbol);
            }
        }
    }

    void append_data(const bits& field)
    {
        const scheme& mode = format_.mode;
        bits code_bits(format_.symbols() * mode.code_bits());
        mode.code().encode(field.data(), field.size(), conv_mode::truncated, code_bits.data());
        std::array<spectrum, most_streams> streams;
        for (int symbol = 0; symbol < format_.symbols(); ++symbol) {
            map_data_symbol(mode, symbol, &code_bits[symbol * mode.code_bits()], streams.data());
            for (int stream = 0; stream < streams_; ++stream)
                append(stream, to_samples(streams[stream], layout_of(mode.ht)), mode.ht,
                       format_.guard(), format_.symbol_samples());
        }
    }

    ppdu_format format_;
    int streams_;
    antenna_rows rows_;
};

} // namespace

int streams_of(const transmitter_options& options)
{
    return scheme_of(options).streams();
}

antenna_rows waveform(const std::vector<bytes>& mpdus, const transmitter_options& options)
{
    ppdu_format format{scheme_of(options)};
    format.short_guard = options.short_guard;
    format.aggregated = options.aggregate || mpdus.size() > 1;
    const bytes psdu = psdu_of(mpdus, format);
    format.psdu_bytes = psdu.size();
    if (format.samples() > longest_mixed_samples)
        throw std::invalid_argument(text(psdu.size()) + " bytes at mcs " + text(format.mode.index) +
                                    " would last " + text(format.samples() / sample_rate * 1e3) +
                                    " ms, but a PPDU may last 5.484 ms");
    return ppdu_writer(format).write(
        scramble(psdu, options.scrambler_seed, format.symbols() * format.mode.data_bits()));
}

} // namespace gr::mldecode::ofdm
