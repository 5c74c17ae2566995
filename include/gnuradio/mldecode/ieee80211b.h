// SPDX-License-Identifier: GPL-3.0-or-later

// The 802.11b physical layer, between baseband samples and frames, without GNU Radio.
//
// Sample rates run from 11e6 to 44e6. Bad arguments throw std::invalid_argument.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/mldecode/statistics.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::mldecode {

struct ieee80211b_frame {
    std::vector<std::uint8_t> psdu; // with its FCS
    bool fcs_ok = false;
    double rate = 0;             // Mb/s
    std::string preamble;        // "long" or "short"
    double snr = 0;              // dB per chip, after the equaliser
    double frequency_offset = 0; // Hz
    std::int64_t sample = 0;     // index of the centre of the preamble's first chip
    double time = 0;             // the same in seconds
};

struct ieee80211b_receiver_options {
    std::string algorithm = "auto"; // for CCK, as in cck.h
    double threshold = 2.0 / 3;
    bool pass_bad_frames = false; // also deliver frames whose FCS fails
};

// The frames do not depend on how the stream is cut into calls.
class MLDECODE_API ieee80211b_decoder
{
public:
    static std::unique_ptr<ieee80211b_decoder>
    make(double sample_rate, const ieee80211b_receiver_options& options = {});
    virtual ~ieee80211b_decoder() = default;

    // Continues the stream, and returns the frames that these samples complete.
    virtual std::vector<ieee80211b_frame> decode(const std::complex<float>* samples,
                                                 std::size_t count) = 0;

    // Ends the stream, and returns its last frames. Further samples begin a new one, at index 0.
    virtual std::vector<ieee80211b_frame> finish() = 0;

    virtual void set_pass_bad_frames(bool pass) = 0;

    // Totals over all streams so far.
    virtual statistics stats() const = 0;
};

struct ieee80211b_transmitter_options {
    double rate = 11;              // Mb/s: 1, 2, 5.5 or 11
    std::string preamble = "long"; // or "short", above 1 Mb/s
    bool append_fcs = false;       // otherwise the bytes end with their FCS already
};

// One frame at a mean power of 1. The first chip's centre lies 8 chips after the first sample.
MLDECODE_API std::vector<std::complex<float>>
ieee80211b_waveform(std::vector<std::uint8_t> psdu, double sample_rate,
                    const ieee80211b_transmitter_options& options = {});

} // namespace gr::mldecode
