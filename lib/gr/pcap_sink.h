// SPDX-License-Identifier: GPL-3.0-or-later

// Writes Wi-Fi frames as a pcap file with radiotap headers.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mldecode/api.h>

#include <optional>
#include <string>

namespace gr::mldecode {

// What a record tells of its frame.
struct pcap_facts {
    bool fcs_ok = true;
    std::string preamble;       // as in wifi_frame, or empty
    double rate = 0;            // Mb/s, or 0 if unknown
    std::optional<double> snr;  // dB
    std::optional<double> time; // seconds since the stream began
    int megahertz = 0;          // of the channel, or 0 if unknown
    std::optional<int> mcs;
    bool short_guard = false;
    bool aggregated = false;
};

MLDECODE_API std::string pcap_file_header();

// `timestamp` counts seconds since 1970.
MLDECODE_API std::string pcap_record(const std::string& psdu, const pcap_facts& facts,
                                     double timestamp);

// Writes a record for each PDU on its port "frames".
class MLDECODE_API pcap_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<pcap_sink>;
    // The file has its header. The block keeps a copy of `descriptor`, and quotes `path` in errors.
    static sptr make(int descriptor, const std::string& path, int megahertz);

    virtual void set_megahertz(int megahertz) = 0;
};

} // namespace gr::mldecode
