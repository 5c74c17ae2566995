// SPDX-License-Identifier: GPL-3.0-or-later

// 802.11a, b, g and n in a 20 MHz channel, between baseband samples and frames, without GNU Radio.
//
// Sample rates run from 11e6 to 61.44e6, and a, g and n need 18e6 or more. Bad arguments throw
// std::invalid_argument.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/mldecode/statistics.h>
#include <gnuradio/mldecode/wifi_frame.h>

#include <complex>
#include <cstddef>
#include <memory>

namespace gr::mldecode {

struct wifi_receiver_options {
    int antennas = 1; // up to 4
    // The MIMO detector: "auto", "sphere", "mmse" or "zf". One of cck.h's chooses for CCK instead.
    std::string algorithm = "auto";
    double offset = 0;            // of the channel's centre from the radio's tuning, in Hz
    int list_size = 64;           // paths to try on an OFDM frame whose FCS fails
    bool pass_bad_frames = false; // also deliver frames whose FCS fails
    unsigned threads = 1;         // 0: one for each core
    double threshold = 2.0 / 3;   // of CCK's "hybrid"
    bool real_time = false;       // for the block: leave the search out while input backs up
};

// The frames come in the order of their starts, each once. They depend neither on how the stream is
// cut into calls, nor on `threads`.
class MLDECODE_API wifi_decoder
{
public:
    static std::unique_ptr<wifi_decoder> make(double sample_rate,
                                              const wifi_receiver_options& options = {});
    virtual ~wifi_decoder() = default;

    // Continues the stream with `count` samples of each antenna, and returns the next frames.
    virtual std::vector<wifi_frame> decode(const std::complex<float>* const* antennas,
                                           std::size_t count) = 0;

    // Ends the stream, and returns its last frames. Further samples begin a new one, at index 0.
    virtual std::vector<wifi_frame> finish() = 0;

    virtual void set_pass_bad_frames(bool pass) = 0;
    // While this is off, a frame that fails gets no second try. stats() counts "searches_cut".
    virtual void set_searching(bool searching) = 0;

    // Totals over all streams so far.
    virtual statistics stats() const = 0;

    // Why some frames cannot be received. The list only grows.
    virtual const std::vector<std::string>& warnings() const = 0;
};

struct wifi_transmitter_options {
    // In Mb/s: 1, 2, 5.5 or 11 for 802.11b, and 6 to 54 for a and g. Without it or `mcs`, it is 6.
    std::optional<double> rate = {};
    std::optional<int> mcs = {};   // 0 to 31, for 802.11n
    std::string preamble = "long"; // or "short", for 802.11b above 1 Mb/s
    bool short_guard = false;      // for 802.11n
    bool aggregate = false;        // for 802.11n: an A-MPDU even of one MPDU
    bool append_fcs = false;       // otherwise each MPDU ends with its FCS already
};

// One transmission, with a row for each spatial stream and a total mean power of 1. Several MPDUs
// make an A-MPDU.
MLDECODE_API std::vector<std::vector<std::complex<float>>>
wifi_waveform(std::vector<std::vector<std::uint8_t>> mpdus, double sample_rate,
              const wifi_transmitter_options& options = {});

} // namespace gr::mldecode
