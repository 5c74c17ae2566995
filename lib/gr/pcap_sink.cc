// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/pcap_sink.h"

#include "gr/pdu_file_sink.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cmath>
#include <limits>

namespace gr::mldecode {
namespace {

constexpr unsigned link_type_radiotap = 127;
constexpr std::size_t longest_packet = 65535;
// Radiotap's numbers for its fields, and the bits within some of them.
enum field {
    timer = 0,
    flags = 1,
    rate = 2,
    channel = 3,
    signal_db = 12,
    noise_db = 13,
    mcs = 19,
    a_mpdu = 20
};
constexpr unsigned is_short = 0x02, has_fcs = 0x10, bad_fcs = 0x40;
constexpr unsigned cck = 0x20, ofdm = 0x40, at_2_ghz = 0x80, at_5_ghz = 0x100;
// The bandwidth, the index, the guard interval, the format, the code and STBC are all known.
constexpr unsigned known_of_mcs = 0x3F, has_short_guard = 0x04;

std::string little_endian(std::uint64_t value, int size)
{
    std::string bytes;
    for (int byte = 0; byte < size; ++byte)
        bytes += static_cast<char>(value >> 8 * byte);
    return bytes;
}

// The nearest value that a field from 0 to `most` can hold.
std::uint64_t fitted(double value, double most)
{
    return value > 0 ? std::llrint(std::min(value, most)) : 0;
}

// Radiotap times the first bit after the header.
int header_microseconds(const pcap_facts& facts)
{
    if (facts.mcs) {
        const int streams = *facts.mcs / 8 + 1;
        return 32 + 4 * (streams == 3 ? 4 : streams);
    }
    if (facts.preamble == "ofdm")
        return 20;
    return facts.preamble == "short" ? 96 : 192;
}

// The fields are in the order of their numbers, and each falls on its natural alignment.
std::string radiotap(const pcap_facts& facts)
{
    std::string body;
    std::uint32_t present = 0;
    const auto add = [&](field number, std::uint64_t value, int size, int alignment = 1) {
        present |= 1U << number;
        body.resize((body.size() + alignment - 1) / alignment * alignment);
        body += little_endian(value, size);
    };
    const std::uint64_t microseconds =
        fitted(std::rint(facts.time.value_or(0) * 1e6) + header_microseconds(facts), 1e18);
    if (facts.time)
        add(timer, microseconds, 8);
    add(flags, has_fcs | (facts.preamble == "short" ? is_short : 0) | (facts.fcs_ok ? 0 : bad_fcs),
        1);
    if (!facts.mcs)
        add(rate, fitted(2 * facts.rate, 255), 1);
    const unsigned ofdm_band = ofdm | (facts.megahertz < 4000 ? at_2_ghz : at_5_ghz);
    const unsigned kind = facts.mcs || facts.preamble == "ofdm" ? ofdm_band : cck | at_2_ghz;
    if (facts.megahertz)
        add(channel, facts.megahertz | kind << 16, 4, 2);
    // Both are unsigned, above an arbitrary level: their difference is the SNR.
    if (facts.snr) {
        add(signal_db, fitted(*facts.snr, 255), 1);
        add(noise_db, fitted(-*facts.snr, 255), 1);
    }
    if (facts.mcs)
        add(mcs, known_of_mcs | (facts.short_guard ? has_short_guard : 0) << 8 | *facts.mcs << 16,
            3);
    // The frames of one A-MPDU share a reference number.
    if (facts.aggregated)
        add(a_mpdu, microseconds & 0xFFFFFFFF, 8, 4);
    return little_endian(0, 2) + little_endian(8 + body.size(), 2) + little_endian(present, 4) +
           body;
}

// An entry that is missing, or of the wrong kind, is unknown.
pcap_facts facts_in(const pmt::pmt_t& metadata, int megahertz)
{
    pcap_facts facts;
    facts.megahertz = megahertz;
    for (pmt::pmt_t rest = metadata; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t entry = pmt::car(rest);
        if (!pmt::is_pair(entry) || !pmt::is_symbol(pmt::car(entry)))
            continue;
        const std::string key = pmt::symbol_to_string(pmt::car(entry));
        const pmt::pmt_t value = pmt::cdr(entry);
        std::optional<double> number;
        if (pmt::is_real(value) || pmt::is_integer(value))
            number = pmt::to_double(value);
        if (key == "fcs_ok")
            facts.fcs_ok = !pmt::is_false(value) && number != 0.0;
        else if (key == "preamble" && pmt::is_symbol(value))
            facts.preamble = pmt::symbol_to_string(value);
        else if (key == "mcs" && number && *number >= 0 && *number < 32)
            facts.mcs = static_cast<int>(*number);
        else if (key == "short_guard")
            facts.short_guard = pmt::eqv(value, pmt::PMT_T);
        else if (key == "aggregated")
            facts.aggregated = pmt::eqv(value, pmt::PMT_T);
        else if (key == "rate")
            facts.rate = number.value_or(0);
        else if (key == "snr")
            facts.snr = number;
        else if (key == "time" && number && *number > -1 && *number < 0x1p31)
            facts.time = number;
    }
    return facts;
}

class sink final : public pdu_file_sink<pcap_sink>
{
public:
    sink(int descriptor, std::string path, int megahertz)
        : gr::block("ieee80211b_pcap_sink", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          pdu_file_sink(descriptor, std::move(path)), megahertz_(megahertz)
    {
    }

    void set_megahertz(int megahertz) override { megahertz_ = megahertz; }

private:
    std::string record_of(const std::vector<std::uint8_t>& psdu,
                          const pmt::pmt_t& metadata) override
    {
        const pcap_facts facts = facts_in(metadata, megahertz_);
        return pcap_record({psdu.begin(), psdu.end()}, facts, timestamp(facts));
    }

    // The clock's time for a stream's first frame, and the samples' time from there on.
    double timestamp(const pcap_facts& facts)
    {
        const std::chrono::duration<double> now =
            std::chrono::system_clock::now().time_since_epoch();
        if (!facts.time)
            return now.count();
        if (*facts.time < last_time_)
            stream_began_ = now.count() - *facts.time;
        last_time_ = *facts.time;
        return stream_began_ + *facts.time;
    }

    std::atomic<int> megahertz_;
    double stream_began_ = 0;
    double last_time_ = std::numeric_limits<double>::infinity();
};

} // namespace

std::string pcap_file_header()
{
    const std::string version = little_endian(2, 2) + little_endian(4, 2);
    return little_endian(0xA1B2C3D4, 4) + version + little_endian(0, 8) +
           little_endian(longest_packet, 4) + little_endian(link_type_radiotap, 4);
}

std::string pcap_record(const std::string& psdu, const pcap_facts& facts, double timestamp)
{
    const std::string packet = radiotap(facts) + psdu;
    const std::size_t kept = std::min(packet.size(), longest_packet);
    const std::uint64_t microseconds = fitted(timestamp * 1e6, 1e18);
    return little_endian(microseconds / 1000000, 4) + little_endian(microseconds % 1000000, 4) +
           little_endian(kept, 4) + little_endian(packet.size(), 4) + packet.substr(0, kept);
}

pcap_sink::sptr pcap_sink::make(int descriptor, const std::string& path, int megahertz)
{
    return gnuradio::make_block_sptr<sink>(descriptor, path, megahertz);
}

} // namespace gr::mldecode
