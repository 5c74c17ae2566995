// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/description.h"

#include "common/choice.h"

#include <algorithm>
#include <numeric>

namespace gr::mldecode::link {
namespace {

using std::to_string;

void require_within(std::int64_t value, std::int64_t least, std::int64_t most,
                    const std::string& name)
{
    require(value >= least && value <= most, name + " is " + to_string(value) + ", but must be " +
                                                 to_string(least) + " to " + to_string(most));
}

void check_marker(const link_description& link)
{
    constexpr std::size_t longest = 24;
    const std::size_t size = link.marker.size();
    if (size == 0 && (link.hdlc || !link.headers.empty())) {
        // Each of the headers is then sought as a marker.
        require(link.headers.empty() || (link.headers.size() <= 16 && link.header_bits >= 32),
                "a link with this header needs a marker before it");
        return;
    }
    require(size >= 2 && size <= longest, "the marker has " + to_string(size) +
                                              " byte(s), but must have 2 to " + to_string(longest));
    require(!link.hdlc, "an HDLC link finds its frames by their flags, and takes no marker");
    if (link.marker_bits)
        require_within(*link.marker_bits, 16, 8 * static_cast<int>(size), "marker_bits");
}

void check_headers(const link_description& link)
{
    if (link.headers.empty())
        return;
    require_within(link.header_bits, 1, 64, "header_bits");
    require_within(static_cast<std::int64_t>(link.headers.size()), 1, 65536,
                   "the number of headers");
    require(link.marker_mode != link_marker_mode::interleaved,
            "a frame with an interleaved marker has one size, and takes no header");
    require(!link.header_in_frame || (!link.code && !link.block_interleaver),
            "a header that is part of the frame cannot be read through a convolutional code or an "
            "interleaver");
}

void check_code(const link_description& link)
{
    require(!link.code || !link.code->recursive(),
            "a link's code cannot be recursive: with feedback, the marker has no fixed code bits "
            "to find a frame by");
    require_within(link.tail_bits, 0, 64, "tail_bits");
    if (link.code_order.empty())
        return;
    std::vector<int> places(link.code ? link.code->sent_per_period() : 0);
    std::iota(places.begin(), places.end(), 0);
    require(std::is_permutation(places.begin(), places.end(), link.code_order.begin(),
                                link.code_order.end()),
            "code_order must name each of the " + to_string(places.size()) +
                " code bits of a puncturing period once, counting from 0");
}

void check_hdlc(const link_description& link)
{
    require(link.crc.has_value(), "an HDLC link needs a crc: noise is full of flags");
    require(!link.code && !link.block_interleaver && !link.ethertype,
            "an HDLC link takes no convolutional code, block interleaver or envelope");
    require(!link.headers.empty() || (!link.reed_solomon && link.randomizer.empty()),
            "HDLC takes Reed-Solomon or a randomizer only with a header that gives the block's "
            "size, as in FX.25; a self-synchronising scrambler needs none");
    require(link.interleave == 1, "an HDLC link has no Reed-Solomon words to interleave");
    require_within(link.frame_size, 1, 65536, "frame_size");
}

// Such a marker would also fit, with few errors, anywhere in the preamble.
void refuse_preamble_in(const bits& marker)
{
    constexpr std::size_t longest = 26;
    std::size_t run = 2;
    while (run < marker.size() && marker[run] == marker[run - 2])
        ++run;
    require(run <= longest, "the marker's first " + to_string(run) +
                                " bits are a preamble, which fits at many places; give the sync "
                                "word with at most two bytes of it");
}

// Empty if the link can be read as a stream.
std::string what_needs_packets(const link_description& link)
{
    if (!link.headers.empty())
        return "a header";
    if (link.block_interleaver)
        return "a block interleaver";
    if (!link.scrambler.empty())
        return "a self-synchronising scrambler";
    if (link.differential == link_differential::nrzi)
        return "NRZI";
    if (link.low_bit_first)
        return "the lowest bit first";
    if (marker_of(link).size() != 8 * link.marker.size())
        return "a marker that is not whole bytes";
    return link.marker_mode != link_marker_mode::coded ? "an uncoded marker" : "";
}

} // namespace

framing framing_of(const link_description& link)
{
    check_marker(link);
    check_headers(link);
    check_code(link);
    constexpr int most_idle_bits = 1 << 20;
    require_within(link.preamble_bits, 0, most_idle_bits, "preamble");
    require_within(link.spacing, 0, most_idle_bits, "spacing");
    require(link.marker_mode != link_marker_mode::interleaved || link.block_interleaver,
            "an interleaved marker needs a block interleaver");
    if (link.hdlc)
        check_hdlc(link);

    const std::string feature = link.hdlc ? "HDLC" : what_needs_packets(link);
    const bool has_two_rails = widest_shift_of(link) > 0;
    if (feature.empty())
        return framing::stream;
    require(!has_two_rails, "a link with " + feature + " has one bit to a symbol, so its " +
                                "modulation must be 'bpsk' and not '" + link.modulation + "'");
    require(!link.code || link.marker_mode != link_marker_mode::coded,
            "a link with " + feature +
                " cannot have its marker inside the convolutional code; set marker_mode=uncoded");
    require(link.code_order.empty(), "a link with " + feature + " takes no code_order");
    refuse_preamble_in(marker_of(link));
    return link.hdlc ? framing::hdlc : framing::packets;
}

bits marker_of(const link_description& link)
{
    bits marker;
    append_bits(link.marker.data(), link.marker.size(), marker);
    if (link.marker_bits && !marker.empty())
        marker.resize(*link.marker_bits);
    return marker;
}

int widest_shift_of(const link_description& link)
{
    return choose<int>("modulation", link.modulation,
                       {{"bpsk", 0}, {"qpsk", 2}, {"oqpsk", 4}, {"dqpsk", 2}});
}

const link_header* header_for(const link_description& link, std::size_t size)
{
    const link_header* best = nullptr;
    for (const link_header& header : link.headers)
        if (header.is_sent && static_cast<std::size_t>(header.frame_size) >= size &&
            (!best || header.frame_size < best->frame_size))
            best = &header;
    return best;
}

} // namespace gr::mldecode::link
