// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/stream/lock_detector.h"

#include "soft/hard_decisions.h"

#include <bitset>
#include <cstring>
#include <functional>
#include <numeric>

namespace gr::mldecode::conv {
namespace {

// Noise reaches this LLR with a chance of exp(-24), or about 10^-10, in each slice.
constexpr int unlikely = 24 * nat;
// The weakest useful signal then loses its lock about once in 10^9 bits.
constexpr int llr_to_unlock = 40 * nat;

} // namespace

lock_detector::lock_detector(const settings& options)
    // A run gets its first state for free.
    : code_(options.code), llr_to_lock_(unlikely + options.branches.memory * llr_of_one_bit)
{
}

void lock_detector::reset()
{
    locked_ = false;
    doubt_ = 0;
}

// One pair of values throughout, as from a demodulator that has stopped.
bool lock_detector::is_stuck(const soft_view& soft, step_range window) const
{
    const std::int64_t first = code_.code_bits_in(window.first);
    const std::int64_t count = code_.code_bits_in(window.end) - first;
    if (count < 64)
        return false;
    const char* const third = soft.at(first + 2).address();
    return std::memcmp(soft.at(first).address(), third, soft.at(first + count).address() - third) ==
           0;
}

// A constant, an offset, a tone or a repeated word may lie near a codeword by chance, and then does
// so again and again.
bool lock_detector::repeats(const soft_view& soft, step_range steps) const
{
    constexpr std::size_t most = 512;
    const std::int64_t first = code_.code_bits_in(steps.first);
    const auto count = std::min<std::size_t>(most, code_.code_bits_in(steps.end) - first);
    std::array<std::uint64_t, most / 64> words{};
    pack_hard_decisions(soft.at(first), count, words.data());
    std::bitset<most> hard;
    for (std::size_t word = 0; word < words.size(); ++word)
        hard |= std::bitset<most>(words[word]) << 64 * word;
    // For each period, the share of hard decisions that differ from the one so long before.
    std::vector<double> differing;
    for (std::size_t period = 1; period + 64 <= count && period <= 128; ++period)
        differing.push_back(
            static_cast<double>(((hard ^ hard >> period) << (most - count + period)).count()) /
            static_cast<double>(count - period));
    if (differing.empty())
        return false;
    // Data that is mostly zeros lowers all shares alike. By chance, a share of n has a standard
    // deviation of 0.5 / sqrt(n), so the margin is about five of those.
    const double usual = std::accumulate(differing.begin(), differing.end(), 0.0) /
                         static_cast<double>(differing.size());
    for (std::size_t index = 0; index < differing.size(); ++index)
        if (differing[index] < std::max(0.25, usual - 2.6 / std::sqrt(count - index)))
            return true;
    return false;
}

void lock_detector::update(const soft_view& soft, step_range window, const window_report& report,
                           int preview, std::vector<step>& changes)
{
    if (is_stuck(soft, window)) {
        if (locked_)
            changes.push_back(window.first);
        reset();
        return;
    }
    const step slices = slices_in(window.size());
    const int* const llr = report.llr.data();
    if (locked_ && doubt_ == 0 && std::accumulate(llr, llr + slices, 0, std::bit_or<>()) >= 0)
        return;
    step earliest = 0;
    step since = 0;
    for (step slice = 0; slice < slices; ++slice) {
        doubt_ += locked_ ? -llr[slice] : llr[slice];
        if (doubt_ <= 0) {
            doubt_ = 0;
            since = slice + 1;
            continue;
        }
        const int coming = slice + 1 == slices ? std::max(preview, 0) : 0;
        if (locked_ ? doubt_ < llr_to_unlock : doubt_ + coming < llr_to_lock_)
            continue;
        doubt_ = 0;
        const step recent = std::max(
            window.first, std::min(window.first + (slice - 3) * slice_steps, window.end - 256));
        if (locked_ || !repeats(soft, {recent, window.end})) {
            // A signal's ends are known to a slice or two, and the lock should cover them.
            const step place = locked_ ? std::min(since + 1, slice) : since - 2;
            changes.push_back(window.first + std::max(place, earliest) * slice_steps);
            earliest = std::max(place, earliest) + 1;
            locked_ = !locked_;
        }
        since = slice + 1;
    }
}

} // namespace gr::mldecode::conv
