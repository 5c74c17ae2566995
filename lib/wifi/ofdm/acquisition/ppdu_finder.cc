// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/acquisition/ppdu_finder.h"

#include "wifi/ofdm/acquisition/synchroniser.h"

#include <utility>

namespace gr::mldecode::ofdm {
namespace {

// An HT-STF and the HT-LTFs after it pass for a preamble. But only guard intervals repeat there, so
// its SNR reads about 0 dB at most.
bool is_later_training(const synchronisation& sync, std::int64_t latest_start)
{
    constexpr double most_snr = 2;
    return sync.snr < most_snr && sync.start < latest_start + ht_training_start + 4 * long_symbol;
}

} // namespace

void ppdu_finder::find(sample_store& samples, std::deque<ppdu>& found)
{
    constexpr int block = tone_canceller::block_samples;
    for (; cleaned_until_ + block <= samples.end(); cleaned_until_ += block)
        for (int antenna = 0; antenna < samples.antennas(); ++antenna)
            cancellers_[antenna].cancel(samples.at(antenna, cleaned_until_));
    const std::int64_t end = cleaned_until_;
    for (;; waiting_.reset()) {
        if (!waiting_)
            waiting_ = search_.next(samples, end);
        if (!waiting_ || waiting_->start + sighting::uncertainty + ht_signal_end > end)
            return;
        examine(samples, *waiting_, found);
    }
}

void ppdu_finder::examine(const sample_store& samples, const sighting& seen,
                          std::deque<ppdu>& found)
{
    // The same field can be sighted twice.
    if (latest_start_ && seen.start < *latest_start_ + short_training_end)
        return;
    const std::optional<synchronisation> sync = synchronise(samples, seen);
    if (!sync || (latest_start_ && is_later_training(*sync, *latest_start_)))
        return;
    ppdu candidate{*sync, {}, {}};
    const verdict kind = headers_.read(samples, candidate);
    if (kind != verdict::bad_header) {
        latest_start_ = sync->start;
    } else {
        // Its timing may be what was wrong, so the field may be examined again.
        const auto earlier = std::exchange(latest_bad_start_, sync->start);
        if (earlier && sync->start < *earlier + short_training_end)
            return;
    }
    ++counts_[static_cast<std::size_t>(kind)];
    if (kind == verdict::readable)
        found.push_back(candidate);
}

std::int64_t ppdu_finder::settled_until() const
{
    const std::int64_t searched = search_.position();
    return (waiting_ ? std::min(waiting_->start, searched) : searched) - sighting::uncertainty;
}

void ppdu_finder::restart()
{
    cancellers_ = {};
    cleaned_until_ = 0;
    search_ = {};
    waiting_.reset();
    latest_start_.reset();
    latest_bad_start_.reset();
}

} // namespace gr::mldecode::ofdm
