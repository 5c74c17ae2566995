// SPDX-License-Identifier: GPL-3.0-or-later

// The OFDM physical layers of 802.11a, g and n (IEEE 802.11, clauses 17 and 19), between frames and
// the samples of a centred 20 MHz channel at 20 MS/s.
//
// Bad arguments throw std::invalid_argument.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/mldecode/statistics.h>
#include <gnuradio/mldecode/wifi_frame.h>

#include <complex>
#include <cstddef>
#include <memory>

namespace gr::mldecode::ofdm {

constexpr double sample_rate = 20e6;
constexpr int most_antennas = 4;

struct receiver_options {
    int antennas = 1;
    std::string algorithm = "auto"; // or "sphere", "mmse", "zf"
    int list_size = 64;             // 1: no list
    bool pass_bad_frames = false;   // also deliver frames whose FCS fails
    unsigned threads = 1;           // 0: one for each core. They share the PPDUs of one push()
};

struct sample_range {
    std::int64_t first = 0, end = 0;
};

// The frames come in the order of their `sample`. They depend neither on how the stream is cut into
// calls, nor on `threads`.
class MLDECODE_API receiver
{
public:
    static std::unique_ptr<receiver> make(const receiver_options& options = {});
    virtual ~receiver() = default;

    // Continues the stream with `count` samples of each antenna, and appends the frames that they
    // complete.
    virtual void push(const std::complex<float>* const* antennas, std::size_t count,
                      std::vector<wifi_frame>& found) = 0;

    // Ends the stream, and appends its last frames. Further samples begin a new one, at index 0.
    virtual void finish(std::vector<wifi_frame>& found) = 0;

    // No frame that is still to come begins before this sample.
    virtual std::int64_t settled_until() const = 0;

    // In order, the PPDUs in which the latest push() or finish() found a good FCS.
    virtual const std::vector<sample_range>& decoded_ranges() const = 0;

    virtual void set_pass_bad_frames(bool pass) = 0;
    // While this is off, a PPDU that would get a second try counts as "searches_cut" instead.
    virtual void set_searching(bool searching) = 0;

    // Totals over all streams so far: "frames", of which some are "rescued"; "bad_frames", of which
    // some are "cut_short"; "bad_headers"; and "work", in OFDM symbols demapped. PPDUs that were
    // skipped count as "ldpc", "stbc", "wide" (40 MHz), "greenfield", "later" (VHT and HE) or
    // "too_many_streams" (more than antennas).
    virtual statistics stats() const = 0;
};

// Exactly one of `rate` and `mcs` must be given.
struct transmitter_options {
    std::optional<double> rate = {}; // 802.11a and g, in Mb/s: 6, 9, 12, 18, 24, 36, 48 or 54
    std::optional<int> mcs = {};     // 802.11n: 0 to 31
    bool short_guard = false;        // with `mcs` only
    bool aggregate = false;          // with `mcs` only: an A-MPDU even of one MPDU
    int scrambler_seed = 93;         // 1 to 127
};

// How many spatial streams, and so antennas, these options send on.
MLDECODE_API int streams_of(const transmitter_options& options);

// One PPDU, with a row for each antenna and a total mean power of 1. Each MPDU ends with its FCS
// already. Several make an A-MPDU.
MLDECODE_API std::vector<std::vector<std::complex<float>>>
waveform(const std::vector<std::vector<std::uint8_t>>& mpdus, const transmitter_options& options);

} // namespace gr::mldecode::ofdm
