// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/block_format.h"

#include "conv/code/encoder.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

namespace gr::mldecode::link {
namespace {

using std::to_string;
// The deepest of CCSDS 131.0-B.
constexpr int deepest_interleave = 8;
constexpr int longest_frame = 65536;

std::optional<reed_solomon> code_for(const link_description& link, const link_header& header)
{
    const std::string size = "frame_size is " + to_string(header.frame_size);
    const std::string depth = "interleave is " + to_string(link.interleave);
    require(header.frame_size >= 1 && header.frame_size <= longest_frame,
            size + ", but must be 1 to " + to_string(longest_frame) + " bytes");
    require(link.interleave >= 1 && link.interleave <= deepest_interleave,
            depth + ", but must be 1 to " + to_string(deepest_interleave));
    if (header.parity == 0) {
        require(link.interleave == 1,
                depth + ", but there are no Reed-Solomon words to interleave");
        return {};
    }
    require(header.parity >= 2 && header.parity <= reed_solomon::most_parity,
            "a link's Reed-Solomon word has 2 to 64 bytes of parity", header.parity);
    const int most = (reed_solomon::full_length - header.parity) * link.interleave;
    require(header.frame_size <= most, size + ", but at interleave " + to_string(link.interleave) +
                                           " a frame holds at most " + to_string(most) +
                                           " bytes; count neither parity nor the marker");
    require(header.frame_size % link.interleave == 0,
            size + ", which does not divide into " + to_string(link.interleave) +
                " interleaved words; it must be a multiple of interleave");
    reed_solomon_parameters parameters = link.reed_solomon.value_or(reed_solomon_parameters());
    parameters.parity = header.parity;
    return reed_solomon(header.frame_size / link.interleave + header.parity, parameters);
}

} // namespace

// Fits the codes of constraint length 7 from rate 1/2 to 7/8, and no code at all.
double inner_code::weakest_signal() const
{
    const double excess = std::max(2 * rate() - 1, 0.0);
    const double eb_n0 = 1 + 4 * excess * excess;
    return rate() * std::pow(10, eb_n0 / 10);
}

bool inner_code::is_transparent() const
{
    return !code || std::all_of(code->polys().begin(), code->polys().end(), [](std::int64_t poly) {
        return __builtin_parityll(std::abs(poly)) == 1;
    });
}

void inner_code::encode(const bits& line, bits& code_bits) const
{
    if (!code) {
        code_bits = line;
        return;
    }
    code_bits.resize(code->word_length(line.size(), conv_mode::streaming));
    code->encode(line.data(), line.size(), conv_mode::streaming, code_bits.data());
}

void inner_code::append_code_bits(const bits& line, int first, int end, bits& code_bits) const
{
    if (!code) {
        code_bits.insert(code_bits.end(), line.begin() + first, line.begin() + end);
        return;
    }
    const std::uint32_t state = conv::trellis(*code).state_before(line.data() + first);
    const std::size_t done = code_bits.size();
    code_bits.resize(done + code_bits_in(end) - code_bits_in(first));
    conv::encode_from(*code, state, first, &line[first], end - first, code_bits.data() + done);
}

block_format::block_format(const link_description& link) : block_format(link, implied_header(link))
{
}

block_format::block_format(const link_description& link, const link_header& header)
    : inner_code{header.coded ? link.code : std::nullopt}, frame_size(header.frame_size),
      depth(link.interleave), outer(code_for(link, header)),
      block_size(outer ? outer->length() * depth : frame_size),
      randomiser(repeated(link.randomizer, header.randomized ? block_size : 0)),
      low_bit_first(link.low_bit_first)
{
    // HDLC has its CRC inside the stuffed bits.
    if (link.crc && !link.hdlc) {
        crc.emplace(*link.crc);
        require(frame_size > crc->size(),
                "frame_size is " + to_string(frame_size) + ", which leaves no data beside the crc");
    }
    // Behind an uncoded marker, the line code lies outside the code and the interleaver.
    if (code ? link.marker_mode == link_marker_mode::coded : !link.block_interleaver)
        line_coding = line_code(link);
}

bytes block_format::block_of(bytes frame) const
{
    const std::size_t whole = frame_size;
    const std::size_t unsealed = whole - (crc ? crc->size() : 0);
    require(frame.size() == whole || frame.size() == unsealed,
            "a frame has " + to_string(frame.size()) + " bytes, but the link's frame_size is " +
                to_string(whole) + (crc ? ", or " + to_string(unsealed) + " without the CRC" : ""));
    if (crc && frame.size() == unsealed)
        crc->append_to(frame);
    frame.resize(block_size);
    if (outer)
        for (int word = 0; word < depth; ++word)
            outer->encode(&frame[word], depth);
    return frame;
}

void block_format::randomise(bytes& block) const
{
    std::transform(randomiser.begin(), randomiser.end(), block.begin(), block.begin(),
                   std::bit_xor<>());
}

void block_format::bytes_of(const std::uint8_t* line, std::size_t count, std::uint8_t* out) const
{
    std::fill_n(out, count, line_coding.inverts() ? 0xFF : 0);
    const bool order = low_bit_first;
    for (const int delay : line_coding.delays())
        for (std::size_t i = 0; i < count; ++i)
            out[i] ^= packed(line + 8 * i - delay, order);
}

bytes block_format::block_at(const std::uint8_t* line) const
{
    bytes block(block_size);
    bytes_of(line, block.size(), block.data());
    randomise(block);
    return block;
}

link_header implied_header(const link_description& link)
{
    return {0, link.frame_size, link.reed_solomon ? link.reed_solomon->parity : 0, true, true};
}

void check_formats(const link_description& link)
{
    if (link.headers.empty())
        static_cast<void>(block_format(link));
    std::set<std::pair<int, int>> checked;
    for (const link_header& header : link.headers)
        if (checked.emplace(header.frame_size, header.parity).second)
            static_cast<void>(block_format(link, header));
}

// x^8 + x^7 + x^5 + x^3 + 1, from all ones.
bytes ccsds_randomiser()
{
    bytes sequence(reed_solomon::full_length);
    unsigned next = 0xFF;
    for (std::uint8_t& byte : sequence) {
        byte = next;
        for (int bit = 0; bit < 8; ++bit)
            next = (next << 1 | __builtin_parity(next & 0x95)) & 0xFF;
    }
    return sequence;
}

bytes repeated(const bytes& sequence, int count)
{
    bytes made(sequence.empty() ? 0 : count);
    for (std::size_t i = 0; i < made.size(); ++i)
        made[i] = sequence[i % sequence.size()];
    return made;
}

bool is_periodic(const bytes& block)
{
    const int longest_period = std::min(64, static_cast<int>(block.size()) / 3);
    for (int period = 1; period <= longest_period; ++period)
        if (std::equal(block.begin() + period, block.end(), block.begin()))
            return true;
    return false;
}

int bytes_apart(const bytes& one, const bytes& other)
{
    return std::inner_product(one.begin(), one.end(), other.begin(), 0, std::plus<>(),
                              std::not_equal_to<>());
}

} // namespace gr::mldecode::link
