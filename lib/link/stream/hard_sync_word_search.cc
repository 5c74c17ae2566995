// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/hard_sync_word_search.h"

#include "link/signal/chance.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {
namespace {

// Whole bytes of a longer sync word that fit a word beside the bit before them.
constexpr int widest = 56;

} // namespace

hard_sync_word_search::hard_sync_word_search(const format& link)
    : link_(link), width_(std::min(link.sync_word_steps(), widest)),
      most_errors_(std::min(tolerated_errors(width_), width_ / 8))
{
    for (int i = 0; i < width_ / 8; ++i)
        sync_word_ = sync_word_ << 8 | link.marker[i];
}

float hard_sync_word_search::strength_of(std::uint64_t decisions) const
{
    const bool differential = link_.differential;
    const std::uint64_t seen = differential ? decisions ^ decisions >> 1 : decisions;
    // The first differential bit depends on whatever came before the sync word.
    const int compared = width_ - differential;
    const int errors = __builtin_popcountll((seen ^ sync_word_) << (64 - compared));
    if (errors > most_errors_ && (differential || compared - errors > most_errors_))
        return 0;
    return static_cast<float>((compared - 2 * errors) / std::sqrt(compared));
}

float hard_sync_word_search::strength(const soft_store& store, const placement& where)
{
    soft_.resize(width_);
    store.copy(where, 0, width_, soft_.data());
    std::uint64_t decisions = 0;
    for (const float value : soft_)
        decisions = decisions << 1 | (value > 0);
    return strength_of(decisions);
}

void hard_sync_word_search::scan(const soft_store& store, std::int64_t first, int count,
                                 std::vector<sync_word_peak>& found)
{
    // The sync words at every second start share their rails, and so one run of hard decisions.
    const int stride = link_.widest_shift ? 2 : 1;
    const auto scan_run = [&](const placement& run, int starts) {
        soft_.resize(starts + width_ - 1);
        store.copy(run, 0, static_cast<int>(soft_.size()), soft_.data());
        std::uint64_t decisions = 0;
        for (int start = 1 - width_; start < starts; ++start) {
            decisions = decisions << 1 | (soft_[start + width_ - 1] > 0);
            const float strength = start < 0 || start % stride ? 0 : strength_of(decisions);
            if (strength == 0)
                continue;
            const float sign = std::copysign(1.0F, strength);
            found.push_back(
                {{run.start + start, run.shift, {sign, sign * run.signs[1]}}, std::fabs(strength)});
        }
    };
    if (stride == 1)
        return scan_run({first}, count);
    for (int shift = -link_.widest_shift; shift <= link_.widest_shift; shift += 2)
        for (const int rail : {0, 1})
            for (const float sign : {1.0F, -1.0F})
                scan_run({first + rail, shift, {1, sign}}, count - rail);
}

} // namespace gr::mldecode::link
