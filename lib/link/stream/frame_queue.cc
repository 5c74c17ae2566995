// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/frame_queue.h"

#include "common/parallel.h"

#include <utility>

namespace gr::mldecode::link {

frame_queue::frame_queue(const format& link, const link_options& options)
    : link_(link), options_(options), readers_(thread_count(options.threads)), settings_(link)
{
}

void frame_queue::add(found_frame frame)
{
    constexpr std::size_t frames_for_each_thread = 32;
    waiting_.push_back(std::move(frame));
    if (waiting_.size() >= frames_for_each_thread * readers_.size())
        settle();
}

void frame_queue::take(std::int64_t horizon, findings& found)
{
    settle();
    give_up_before(horizon);
    std::move(settled_.begin(), settled_.end(), std::back_inserter(found.frames));
    settled_.clear();
    found.trials += std::exchange(trials_, 0);
}

void frame_queue::restart()
{
    claimed_until_ = 0;
    settings_.finish();
}

void frame_queue::settle()
{
    std::vector<found_frame*> failed;
    for (found_frame& frame : waiting_)
        if (frame.to_rescue)
            failed.push_back(&frame);
    parallel_for(failed.size(), 1, options_.threads,
                 [&](unsigned worker, std::size_t i, std::size_t) {
                     if (!readers_[worker])
                         readers_[worker] = std::make_unique<frame_reader>(link_);
                     if (std::optional<window>& frame = failed[i]->to_rescue)
                         failed[i]->result = readers_[worker]->rescue(*frame, options_.max_work);
                 });
    for (found_frame& frame : waiting_)
        deliver(frame);
    waiting_.clear();
}

void frame_queue::deliver(found_frame& frame)
{
    reading& result = frame.result;
    trials_ += link_.depth + result.trials;
    give_up_before(frame.position);
    if (result.found == verdict::idle || frame.position < claimed_until_)
        return;
    if (!result.has_failed())
        settings_.look(result);
    if (!result.is_verified()) {
        if (!lost_)
            lost_ = std::move(frame);
        return;
    }
    lost_.reset();
    claimed_until_ = frame.claimed_until;
    settled_.push_back(
        with_data_size({std::move(result.block), frame.position, result.corrected, frame.es_n0,
                        frame.to_rescue.has_value(), link_.has_check(), false},
                       link_.frame_size));
}

void frame_queue::give_up_before(std::int64_t position)
{
    if (!lost_ || position < lost_->claimed_until)
        return;
    settled_.push_back(with_data_size(
        failed_frame(std::move(lost_->guess), lost_->position, lost_->es_n0), link_.frame_size));
    lost_.reset();
}

} // namespace gr::mldecode::link
