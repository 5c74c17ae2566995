// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/stream/stream_follower.h"
#include "common/interruption.h"
#include "common/parallel.h"

#include "conv/window/window_decoder.h"

#include <utility>

namespace gr::mldecode::conv {
namespace {

// So many windows' soft bits are still in the cache when signal_meter samples them.
constexpr step windows_in_batch = 16;
// A lock begins up to two slices before its signal, and a slip spoils the bits beside it.
constexpr step settling = 3 * slice_steps;
// This bounds the memory of changes that the caller never takes.
constexpr std::size_t most_changes = 65536;

template <class Change>
void append(std::deque<Change>& list, Change change)
{
    if (list.size() == most_changes)
        list.pop_front();
    list.push_back(std::move(change));
}

} // namespace

stream_follower::stream_follower(const settings& options)
    : options_(options), batch_(windows_in_batch * options.window), lock_(options), meter_(options),
      view_(options.code)
{
    if (options.definition.recursive())
        recursive_.emplace(options);
    if (options.sync)
        node_synchroniser_.emplace(options);
    else
        algorithms_.push_back(make_window_algorithm(options));
    reset();
}

void stream_follower::reset()
{
    alignments.clear();
    changes.clear();
    realignments_.clear();
    lock_.reset();
    if (node_synchroniser_) {
        node_synchroniser_->reset();
        hypothesis_ = node_synchroniser_->held();
    }
    totals_ = {};
    locked_ = false;
    locked_bits_ = 0;
    meter_.reset();
}

conv_signal stream_follower::signal() const
{
    return {locked_, locked_bits_, meter_.latest_esn0(),
            locked_bits_ > 0 ? std::optional(meter_.mean_esn0()) : std::nullopt};
}

void stream_follower::decode(const soft_view& soft, step_range steps, std::uint8_t* bits,
                             unsigned threads)
{
    const bool splits =
        !node_synchroniser_ && algorithms_[0]->is_memoryless() && steps.size() > 4 * batch_;
    threads = splits ? thread_count(threads) : 1;
    const step window = options_.window;
    if (threads > 1) {
        algorithms_.resize(std::max<std::size_t>(algorithms_.size(), threads));
        reports_.resize((steps.size() + window - 1) / window);
        parallel_for(steps.size(), 4 * batch_, threads, [&](unsigned worker, step first, step end) {
            if (!algorithms_[worker])
                algorithms_[worker] = make_window_algorithm(options_);
            algorithms_[worker]->decode(soft, {steps.first + first, steps.first + end},
                                        bits + first, &reports_[first / window]);
        });
    }
    previews_.resize(windows_in_batch);
    for (step done = 0; done < steps.size(); done += batch_) {
        stop_if_interrupted();
        const step_range batch{steps.first + done,
                               std::min(steps.first + done + batch_, steps.end)};
        if (threads == 1)
            decode_batch(soft, batch, bits + done);
        if (batch.first == 0)
            begin_register(soft, std::min(batch.end, register_reader::opening), bits);
        take_account(soft, batch, bits + done, &reports_[threads > 1 ? done / window : 0]);
        if (recursive_)
            recursive_->read(bits + done, batch.size());
    }
}

void stream_follower::begin_register(const soft_view& soft, step count, const std::uint8_t* inputs)
{
    if (!recursive_)
        return;
    const bool realigns = !realignments_.empty() && realignments_[0].bit == 0;
    const hypothesis& how = realigns ? *realignments_[0].how : hypothesis_;
    recursive_->begin(view_.of(soft, how, {0, count}), inputs, count);
}

std::uint32_t stream_follower::state_at(const std::uint8_t* end) const
{
    return recursive_ ? recursive_->state() : options_.branches.state_before(end);
}

void stream_follower::decode_batch(const soft_view& soft, step_range steps, std::uint8_t* bits)
{
    reports_.resize(std::max<std::size_t>(reports_.size(),
                                          (steps.size() + options_.window - 1) / options_.window));
    if (!node_synchroniser_) {
        algorithms_[0]->decode(soft, steps, bits, reports_.data());
        return;
    }
    node_synchroniser_->decode(soft, steps, bits, reports_.data(), previews_.data(), realignments_);
    // The first alignment is told even if it is the plain one.
    if (totals_.bits == 0 && (realignments_.empty() || realignments_[0].bit > 0))
        realignments_.insert(realignments_.begin(), {0, &hypothesis_});
}

void stream_follower::take_account(const soft_view& soft, step_range steps,
                                   const std::uint8_t* bits, const window_report* reports)
{
    if (steps.first == 0) {
        burst_start_ = totals_.bits;
        measured_ = settled_ = firm_ = 0;
    }
    for (step first = steps.first, index = 0; first < steps.end;
         first += options_.window, ++index) {
        const step_range window{first, std::min(first + options_.window, steps.end)};
        const std::uint8_t* const own = bits + (first - steps.first);
        totals_.work += reports[index].work;
        totals_.uncertified_bits += reports[index].certified ? 0 : window.size();
        lock_.update(soft, window, reports[index], previews_[index], lock_changes_);
        if (!lock_changes_.empty() || (!realignments_.empty() && realignments_[0].bit < window.end))
            note_changes(soft, window, own);
        else if (locked_)
            locked_bits_ += window.size();
        if (locked_ && lock_.is_firm())
            firm_ = window.end;
    }
    totals_.bits += steps.size();

    measure_until(soft, steps.end, bits + steps.size(), false);
    totals_.compared = std::llround(meter_.total().compared);
    totals_.corrected = std::llround(meter_.total().contradicted);
}

void stream_follower::measure_until(const soft_view& soft, step end, const std::uint8_t* bits,
                                    bool at_change)
{
    const step first = std::exchange(measured_, end);
    const auto part = [&](step from, step to, bool is_signal) {
        return signal_meter::stretch{soft, hypothesis_, {from, to}, bits - (end - from), is_signal};
    };
    const step sure_from = std::clamp(settled_, first, end);
    const step sure_until = std::clamp(firm_, sure_from, end);
    meter_.add_steady(part(first, sure_from, false));
    const bool is_uniform = sure_until == sure_from || sure_until == end;
    const bool is_steady = is_uniform && settled_ < first && !at_change && end < soft.steps;
    for (const auto& each : {part(sure_from, sure_until, true), part(sure_until, end, false)}) {
        if (is_steady)
            meter_.add_steady(each);
        else
            meter_.add_changing(each);
    }
}

void stream_follower::note_changes(const soft_view& soft, step_range window,
                                   const std::uint8_t* bits)
{
    const auto next_realignment = [&] {
        return realignments_.empty() ? window.end : std::min(realignments_[0].bit, window.end);
    };
    const auto next_change = [&] {
        return std::min(next_realignment(), lock_changes_.empty() ? window.end : lock_changes_[0]);
    };
    step latest = window.first;
    for (step now = next_change(); now < window.end; now = next_change()) {
        locked_bits_ += locked_ ? now - latest : 0;
        latest = now;
        measure_until(soft, now, bits + (now - window.first), true);
        settled_ = now + settling;
        if (now == next_realignment()) {
            hypothesis_ = *realignments_[0].how;
            realignments_.erase(realignments_.begin());
            append(alignments, {burst_start_ + now, hypothesis_.offset});
        }
        const bool lock_changes = !lock_changes_.empty() && now == lock_changes_[0];
        if (lock_changes) {
            locked_ = !locked_;
            lock_changes_.erase(lock_changes_.begin());
        }
        // The end of the stretch is clear of what came before it.
        const step end = next_change();
        const step first =
            std::max({now + options_.branches.memory, std::min(settled_, (now + end) / 2),
                      end - signal_meter::longest_sample});
        const signal_meter::moments found =
            first < end
                ? meter_.sample(
                      {soft, hypothesis_, {first, end}, bits + (first - window.first), locked_})
                : signal_meter::moments{};
        if (lock_changes)
            meter_.restart(found, locked_);
        append(changes,
               {burst_start_ + now, locked_, found.esn0(), hypothesis_.offset, hypothesis_.name});
    }
    locked_bits_ += locked_ ? window.end - latest : 0;
}

} // namespace gr::mldecode::conv
