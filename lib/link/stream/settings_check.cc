// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/settings_check.h"

#include <algorithm>
#include <numeric>

namespace gr::mldecode::link {
namespace {

using std::to_string;
using frame_header = std::array<std::uint8_t, 6>;

// Random data reaches each of these counts less than once in ten million times.
constexpr int telling_steps = 3;
constexpr int telling_frames = 2;
constexpr int telling_zeros = 3;

constexpr int strong_parity = 32; // of the (255,223) code

// TM frames (CCSDS 132.0-B) share one counter, and each virtual channel of AOS (732.0-B) has its
// own.
constexpr int tm_version = 0;
constexpr int aos_version = 1;

std::size_t counter_of(const frame_header& header)
{
    return header[0] >> 6 == aos_version ? 1 + header[1] % 64 : 0;
}

// By the version, the spacecraft and the counter's lowest byte.
bool is_counted_on(const frame_header& before, const frame_header& now)
{
    const auto steps = [&](int place) {
        return static_cast<std::uint8_t>(before[place] + 1) == now[place];
    };
    if (before[0] != now[0])
        return false;
    if (now[0] >> 6 == tm_version)
        return before[1] >> 4 == now[1] >> 4 && steps(2);
    return now[0] >> 6 == aos_version && before[1] == now[1] && steps(4);
}

// A USLP frame (732.1-B) need have no counter, but it holds its own length.
bool is_uslp(const frame_header& header, int frame_size)
{
    return header[0] >> 4 == 0xC && (header[4] << 8 | header[5]) == frame_size - 1;
}

// Fill and idle sensors repeat bytes, which random ones do at one place in 256.
bool is_padded(const bytes& block, int frame_size)
{
    const int repeated = std::inner_product(block.begin() + 1, block.begin() + frame_size,
                                            block.begin(), 0, std::plus<>(), std::equal_to<>());
    return repeated >= 8 + frame_size / 32;
}

} // namespace

settings_check::settings_check(const format& link)
    : link_(link), randomiser_(repeated(ccsds_randomiser(), link.block_size)),
      doubts_randomiser_(link.has_ccsds_code &&
                         link.outer_code().length() == reed_solomon::full_length &&
                         (!link.is_randomised() || link.randomiser == randomiser_)),
      doubts_parity_(link.has_ccsds_code && link.outer_code().parity() == strong_parity / 2 &&
                     link.outer_code().length() > strong_parity),
      doubts_size_(link.outer)
{
}

void settings_check::look(const reading& passed)
{
    if (doubts_randomiser_ && passed.is_verified())
        check_randomiser(passed.block);
    // A constant or periodic word lies in every code, at many lengths.
    if ((!doubts_parity_ && !doubts_size_) || is_periodic(passed.block))
        return;
    if (doubts_parity_)
        check_parity(passed.block);
    if (doubts_size_)
        check_size(passed);
}

void settings_check::finish()
{
    if (doubts_size_ && telling_bytes_ >= telling_zeros - 1)
        warn_of_size();
}

void settings_check::signs_of_order::look(const bytes& block, int frame_size)
{
    frame_header header;
    std::copy_n(block.begin(), header.size(), header.begin());
    std::optional<frame_header>& before = latest[counter_of(header)];
    if (is_uslp(header, frame_size) || (before && is_counted_on(*before, header)))
        ++counted_steps;
    else if (before)
        counted_steps = 0;
    before = header;
    padded_frames += is_padded(block, frame_size);
}

void settings_check::check_randomiser(const bytes& block)
{
    bytes other = block;
    std::transform(other.begin(), other.end(), randomiser_.begin(), other.begin(),
                   std::bit_xor<>());
    as_set_.look(block, link_.frame_size);
    otherwise_.look(other, link_.frame_size);
    const bool counts_otherwise = otherwise_.counted_steps >= telling_steps;
    if (as_set_.counted_steps >= telling_steps || as_set_.padded_frames > 0) {
        doubts_randomiser_ = false;
    } else if (counts_otherwise || otherwise_.padded_frames >= telling_frames) {
        doubts_randomiser_ = false;
        warnings_.push_back(
            std::string("the frames' bytes are probably all wrong: Reed-Solomon passes them with "
                        "or without the randomiser, but ") +
            (counts_otherwise ? "their version fields and frame counters make sense"
                              : "they show runs of equal bytes") +
            " only with the setting randomizer=" + (link_.is_randomised() ? "false" : "true"));
    }
}

void settings_check::check_parity(const bytes& block)
{
    doubts_parity_ = false;
    if (!link_.outer)
        return;
    const int depth = link_.depth;
    reed_solomon_parameters standard;
    standard.dual_basis = link_.has_dual_basis;
    const reed_solomon stronger(link_.outer->length(), standard);
    for (int word = 0; word < depth; ++word)
        if (stronger.syndrome_of(&block[word], depth) != reed_solomon::syndrome{})
            return;
    const int extra = depth * (stronger.parity() - link_.outer->parity());
    warnings_.push_back("the signal has the (255,223) code, so the last " + to_string(extra) +
                        " bytes of each frame are parity and not data; set reed_solomon=223 and "
                        "frame_size=" +
                        to_string(link_.frame_size - extra));
}

void settings_check::check_size(const reading& passed)
{
    const int depth = link_.depth;
    const bytes& block = passed.block;
    const auto last_used = std::find_if(block.rbegin(), block.rend(), [](int b) { return b != 0; });
    spare_bytes_ = std::min({spare_bytes_, static_cast<int>(last_used - block.rbegin()) / depth,
                             link_.frame_size / depth - 1});
    // A beacon that repeats one frame has the same parity each time, which counts only once.
    if (block != latest_block_)
        telling_bytes_ += spare_bytes_ * depth + (passed.overlaps_next_frame ? 2 : 0);
    latest_block_ = block;
    if (spare_bytes_ == 0)
        doubts_size_ = false;
    else if (telling_bytes_ >= telling_zeros)
        warn_of_size();
}

void settings_check::warn_of_size()
{
    doubts_size_ = false;
    const int extra = spare_bytes_ * link_.depth;
    warnings_.push_back("the signal's frames are " + to_string(extra) +
                        " byte(s) shorter than the link's, so a frame that comes out ends with "
                        "parity and not data; set frame_size=" +
                        to_string(link_.frame_size - extra));
}

} // namespace gr::mldecode::link
