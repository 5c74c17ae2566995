// SPDX-License-Identifier: GPL-3.0-or-later

// The modulation and coding schemes, and where each field of a PPDU lies (IEEE 802.11, tables 17-4
// and 19-27 to 19-30, and figure 19-1).
#pragma once

#include <gnuradio/mldecode/conv_code.h>

#include <array>
#include <cstddef>

namespace gr::mldecode::ofdm {

constexpr int most_streams = 4;

// In samples. Places count from the first sample of the PPDU.
constexpr int fft_size = 64;
constexpr int long_guard = 16;
constexpr int long_symbol = long_guard + fft_size;
constexpr int short_training_period = 16;
constexpr int short_training_end = 160;
constexpr int long_training_start = 192; // after its double guard interval
constexpr int signal_start = 320;
constexpr int signal_end = signal_start + long_symbol;
constexpr int ht_signal_end = signal_end + 2 * long_symbol;
constexpr int ht_training_start = ht_signal_end + long_symbol; // after the HT-STF

constexpr std::size_t service_bytes = 2;
constexpr std::size_t tail_bits = 6;
constexpr std::size_t most_legacy_bytes = 4095;
constexpr std::size_t most_ht_bytes = 65535;

enum class code_rate { one_half, two_thirds, three_quarters, five_sixths };
constexpr int code_rates = 4;

const conv_code& code_of(code_rate rate);

struct scheme {
    static constexpr int legacy_count = 8, ht_count = 32;

    bool ht = false;
    int index = 0; // the MCS, or 0 to 7 for 6 to 54 Mb/s

    int streams() const { return index / 8 + 1; }
    int data_subcarriers() const { return ht ? 52 : 48; }
    int bits_per_point() const;
    code_rate rate() const;
    const conv_code& code() const { return code_of(rate()); }
    // In one OFDM symbol.
    int code_bits() const { return streams() * data_subcarriers() * bits_per_point(); }
    int data_bits() const { return static_cast<int>(code().steps_in(code_bits())); }
};

struct ppdu_format {
    scheme mode;
    std::size_t psdu_bytes = 0;
    bool short_guard = false;
    bool aggregated = false;
    bool smoothing = true;     // the channel may be smoothed across subcarriers
    int extension_streams = 0; // which are sounded, and carry no data

    int guard() const { return short_guard ? long_guard / 2 : long_guard; }
    int symbol_samples() const { return guard() + fft_size; }
    // The SERVICE field and the PSDU, without the tail.
    std::size_t bits() const { return 8 * (service_bytes + psdu_bytes); }
    int symbols() const;
    int data_start() const;
    int samples() const { return data_start() + symbols() * symbol_samples(); }
    double megabits_per_second() const { return 20.0 * mode.data_bits() / symbol_samples(); }
};

// How many HT-LTFs sound so many streams.
constexpr int training_symbols(int streams)
{
    return streams == 3 ? 4 : streams;
}

} // namespace gr::mldecode::ofdm
