// SPDX-License-Identifier: GPL-3.0-or-later

// The 802.11b transmitter: a frame's chips, shaped by a root-raised-cosine pulse.

#include <gnuradio/mldecode/ieee80211b.h>

#include "common/choice.h"
#include "common/text.h"
#include "wifi/dsss/signal/filters.h"
#include "wifi/dsss/signal/plcp.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode {
namespace {

using namespace wifi;

constexpr int pulse_reach = pulse_table::taps / 2;

class chip_writer
{
public:
    explicit chip_writer(unsigned scrambler_seed) : line_{scrambler_seed} { pad(2 * pulse_reach); }

    // 1 or 2 bits make a Barker symbol, and 4 or 8 a CCK symbol.
    void send(unsigned bits, int count, int bits_per_symbol)
    {
        for (int done = 0; done < count; done += bits_per_symbol)
            send_symbol(line_.scramble(bits >> done, bits_per_symbol), bits_per_symbol);
    }

    // From a pulse's reach before the first chip to as far after the last.
    std::vector<complex> shape(const pulse_table& pulse, double samples_per_chip)
    {
        const std::size_t chips = re_.size();
        pad(2 * pulse_reach + vector_slack);
        const auto count = static_cast<std::size_t>(chips * samples_per_chip);
        std::vector<float> re(count + vector_slack), im(re.size());
        interpolate(pulse, {&re_[pulse_reach], &im_[pulse_reach]}, 0, 1 / samples_per_chip, count,
                    {re.data(), im.data()});
        std::vector<complex> samples(count);
        for (std::size_t n = 0; n < count; ++n)
            samples[n] = {re[n], im[n]};
        return samples;
    }

private:
    void send_symbol(unsigned bits, int count)
    {
        if (count <= 2) {
            reference_.phase += count == 1 ? 2 * bits : turns_of_dibit(bits);
            for (const float sign : barker)
                push(sign * quarter_turns(reference_.phase));
            return;
        }
        const codeword word = reference_.encode(bits, static_cast<code_rate>(count));
        for (int chip = 0; chip < symbol_chips; ++chip)
            push(chip_of(word, chip));
    }

    void push(complex chip)
    {
        re_.push_back(chip.real());
        im_.push_back(chip.imag());
    }

    void pad(std::size_t chips)
    {
        re_.resize(re_.size() + chips);
        im_.resize(re_.size());
    }

    scrambler line_;
    phase_reference reference_;
    std::vector<float> re_, im_;
};

// `time` is in chips.
double root_raised_cosine(double time, double roll_off)
{
    // The formula is 0 / 0 at its centre and at two more points, and smooth through them.
    const double t = time + 1e-7, edge = 4 * roll_off * t;
    return (std::sin(M_PI * t * (1 - roll_off)) + edge * std::cos(M_PI * t * (1 + roll_off))) /
           (M_PI * t * (1 - edge * edge));
}

} // namespace

std::vector<complex> ieee80211b_waveform(std::vector<std::uint8_t> psdu, double sample_rate,
                                         const ieee80211b_transmitter_options& options)
{
    const double oversampling = samples_per_chip(sample_rate);
    const auto format = choose<preamble_format>(
        "preamble", options.preamble, {{"long", long_preamble}, {"short", short_preamble}});
    const double rate = options.rate;
    if (rate != 1 && rate != 2 && rate != 5.5 && rate != 11)
        throw std::invalid_argument("the rate is 1, 2, 5.5 or 11 (Mb/s), not " + text(rate));
    if (rate < format.header_bits_per_symbol)
        throw std::invalid_argument("1 Mb/s has no short preamble; use the long one");
    if (options.append_fcs)
        append_fcs(psdu);
    if (psdu.size() < least_psdu_bytes || psdu.size() > most_psdu_bytes)
        throw std::invalid_argument("a frame has 5 to 4095 bytes with its FCS, not " +
                                    std::to_string(psdu.size()));
    const header fields{static_cast<int>(10 * rate), psdu.size()};

    chip_writer writer(format.scrambler_seed);
    for (int bit = 0; bit < format.sync_bits; ++bit)
        writer.send(format.sync_value, 1, 1);
    writer.send(format.delimiter, delimiter_bits, 1);
    for (const std::uint8_t byte : pack_header(fields))
        writer.send(byte, 8, format.header_bits_per_symbol);
    for (const std::uint8_t byte : psdu)
        writer.send(byte, 8, fields.bits_per_symbol());

    // The roll-off narrows to what the sample rate holds. At 11e6 the samples are the bare chips.
    const double roll_off = std::min(0.5, oversampling - 1);
    const pulse_table pulse([roll_off](double time) { return root_raised_cosine(time, roll_off); });
    return writer.shape(pulse, oversampling);
}

} // namespace gr::mldecode
