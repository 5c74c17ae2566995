// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/list/ranked_paths.h"

#include "common/interruption.h"

#include <algorithm>
#include <cstring>

namespace gr::mldecode::conv {
namespace {

// A key orders sidetracks by their excess metric, whose bit pattern orders as it does, and then by
// time. A candidate's key has its slot in place of the time.
constexpr int metric_shift = 33;
constexpr std::uint64_t impossible_key = std::uint64_t{0x7F800000} << metric_shift;
// Among ties an error event can be as long as the frame. Beyond so many nodes, error events are
// walked anew.
constexpr int most_kept_junctions = 1 << 16;

std::uint32_t pattern_of(float metric)
{
    std::uint32_t pattern;
    std::memcpy(&pattern, &metric, sizeof pattern);
    return pattern;
}

// The shift drops the sign.
std::uint64_t key_of(float excess, step time)
{
    return std::uint64_t{pattern_of(excess)} << metric_shift | time;
}

float excess_in(std::uint64_t key)
{
    const auto pattern = static_cast<std::uint32_t>(key >> metric_shift);
    float metric;
    std::memcpy(&metric, &pattern, sizeof metric);
    return metric;
}

std::int32_t time_in(std::uint64_t key)
{
    return static_cast<std::int32_t>(key & 0xFFFFFFFF);
}

// Where the best branch leads: a negative margin changes the position's `input_bit`.
std::uint32_t after_best(std::uint32_t position, float margin, std::uint32_t input_bit)
{
    return position ^ (input_bit & (0 - (pattern_of(margin) >> 31)));
}

std::uint64_t rotated_right(std::uint64_t word, unsigned count)
{
    return word >> (count & 63) | word << (-count & 63);
}

// The same. From packed decisions, a walk need not wait for each margin to be loaded.
template <bool Packed, class Stage>
std::uint32_t after_best(std::uint32_t position, float margin, const Stage& now)
{
    return Packed ? position ^ (rotated_right(now.decisions, position) & now.input_bit)
                  : after_best(position, margin, now.input_bit);
}

std::uint64_t only_if(std::uint32_t condition, std::uint64_t value)
{
    return value & (0 - std::uint64_t{condition != 0});
}

} // namespace

ranked_paths::sidetrack::sidetrack(std::uint64_t key, std::uint32_t from, int on,
                                   std::uint64_t rest)
    : excess(excess_in(key)), time(time_in(key)), position(from), owner(on), syndrome(rest)
{
}

void ranked_paths::begin(const margin_rows& margins, std::uint32_t start_position,
                         const std::uint64_t* flip_syndromes, std::size_t most)
{
    margins_ = margins;
    start_ = start_position;
    most_ = most;
    sidetracks_.clear();
    paths_.clear();
    kept_junctions_ = 0;
    stages_.resize(margins.steps);
    if (margins.decisions)
        follow_best_path<true>(flip_syndromes);
    else
        follow_best_path<false>(flip_syndromes);
}

template <bool Packed>
void ranked_paths::follow_best_path(const std::uint64_t* flip_syndromes)
{
    const int memory = margins_.memory;
    std::uint64_t syndrome = 0;
    std::uint32_t position = start_;
    int phase = 0;
    unranked_.fill(margins_.steps, [&, rows = margins_.rows, stages = stages_.data(),
                                    decisions = margins_.decisions](step time) {
        const float margin = rows[(time << memory) + position];
        stage now{flip_syndromes[time], Packed ? rotated_right(decisions[time], -phase) : 0,
                  1U << phase, 0};
        now.best_after = position = after_best<Packed>(position, margin, now);
        stages[time] = now;
        syndrome ^= only_if(position & now.input_bit, now.flip_syndrome);
        phase = phase + 1 < memory ? phase + 1 : 0;
        return key_of(margin, time);
    });
    best_syndrome_ = syndrome;
}

// A path that takes any but the `most_` best comes after that many others.
void ranked_paths::rank_first_sidetracks()
{
    for (std::uint64_t key = unranked_.least(); key < impossible_key && sidetracks_.size() < most_;
         key = unranked_.least()) {
        sidetracks_.emplace_back(key, best_before(time_in(key)), none, 0);
        unranked_.set(time_in(key), tournament::absent);
    }
    first_sidetracks_ = static_cast<int>(sidetracks_.size());
    first_from_.assign(margins_.steps + 1, none);
    for (int rank = 0; rank < first_sidetracks_; ++rank)
        first_from_[sidetracks_[rank].time] = rank;
    unsigned first = none;
    for (step time = margins_.steps - 1; time >= 0; --time) {
        first = std::min<unsigned>(first, first_from_[time]);
        first_from_[time] = static_cast<int>(first);
    }
    candidates_.resize(2 * most_);
    waiting_.clear(2 * most_);
    used_slots_ = 0;
}

// Notes its junctions behind those that are kept. Returns the least of their keys less `least_key`.
template <bool Packed>
std::uint64_t ranked_paths::walk_error_event(sidetrack& taken, std::uint64_t least_key)
{
    const step states = step{1} << margins_.memory;
    const step end = margins_.steps;
    step time = taken.time;
    const float* row = margins_.rows + time * states;
    const stage* now = &stages_[time];
    std::uint32_t position =
        after_best<Packed>(taken.position, row[taken.position], *now) ^ now->input_bit;
    std::uint32_t apart = position ^ now->best_after;
    std::uint64_t syndrome = only_if(apart & now->input_bit, now->flip_syndrome);

    if (const auto room = static_cast<std::size_t>(kept_junctions_ + end); junctions_.size() < room)
        junctions_.resize(room);
    junction* next = &junctions_[kept_junctions_];
    std::uint64_t above_least = impossible_key - least_key;
    while (++time < end && apart) {
        ++now;
        row += states;
        const float margin = row[position];
        *next++ = {margin, position, syndrome};
        above_least = std::min(above_least, key_of(margin, time) - least_key);
        position = after_best<Packed>(position, margin, *now);
        apart = position ^ now->best_after;
        syndrome ^= only_if(apart & now->input_bit, now->flip_syndrome);
    }
    taken.rejoins = static_cast<std::int32_t>(time);
    taken.event_syndrome = syndrome;
    return above_least;
}

// Returns the error event's best sidetrack from `least_key` on, if it has one.
int ranked_paths::best_on_event(int owner, std::uint64_t least_key)
{
    sidetrack& taken = sidetracks_[owner];
    const step begins = taken.time + 1;
    // Keys below the least wrap round to the highest.
    std::uint64_t above_least = impossible_key - least_key;
    int first = taken.first_junction;
    if (first == none) {
        above_least = margins_.decisions ? walk_error_event<true>(taken, least_key)
                                         : walk_error_event<false>(taken, least_key);
        first = kept_junctions_;
        if (const step kept = first + (taken.rejoins - begins); kept <= most_kept_junctions) {
            taken.first_junction = first;
            kept_junctions_ = static_cast<int>(kept);
        }
    } else {
        const junction* next = junctions_.data() + first;
        for (step time = begins; time < taken.rejoins; ++time, ++next)
            above_least = std::min(above_least, key_of(next->margin, time) - least_key);
    }
    const std::uint64_t best = least_key + above_least;
    if (best == impossible_key)
        return none;
    const junction& from = junctions_[first + (time_in(best) - begins)];
    sidetracks_.emplace_back(best, from.position, owner, taken.event_syndrome ^ from.syndrome);
    return static_cast<int>(sidetracks_.size()) - 1;
}

// The next one off the best path that comes after `parent` has rejoined that.
int ranked_paths::first_sidetrack_after(int rank, int parent) const
{
    const int last = paths_[parent].last_sidetrack;
    const std::int32_t earliest = last == none ? 0 : sidetracks_[last].rejoins;
    if (rank == none)
        return first_from_[earliest];
    while (++rank < first_sidetracks_)
        if (sidetracks_[rank].time >= earliest)
            return rank;
    return none;
}

void ranked_paths::propose(std::size_t slot, int parent, int sidetrack)
{
    candidates_[slot] = {parent, sidetrack};
    waiting_.set(slot, sidetrack == none
                           ? tournament::absent
                           : key_of(paths_[parent].excess + sidetracks_[sidetrack].excess, slot));
}

void ranked_paths::propose_anew(int parent, int sidetrack)
{
    if (sidetrack != none)
        propose(used_slots_++, parent, sidetrack);
}

// Every other path follows from exactly one: by one more sidetrack, or by a worse last one.
void ranked_paths::propose_successors(int index)
{
    const int last = paths_[index].last_sidetrack;
    const int parent = paths_[index].parent;
    if (last == none)
        rank_first_sidetracks();
    propose_anew(index, first_sidetrack_after(none, index));
    if (last == none)
        return;
    const sidetrack taken = sidetracks_[last];
    propose_anew(index, taken.best_on_event);
    if (taken.owner == none) {
        propose(freed_slot_, parent, first_sidetrack_after(last, parent));
        return;
    }
    if (taken.next_best == not_sought) {
        const int found = best_on_event(taken.owner, key_of(taken.excess, taken.time) + 1);
        sidetracks_[last].next_best = found;
    }
    propose(freed_slot_, parent, sidetracks_[last].next_best);
}

std::optional<ranked_paths::path> ranked_paths::next(double bound)
{
    if (paths_.empty()) {
        if (bound <= 0)
            return {};
        return paths_.emplace_back(path{0, best_syndrome_, none, none});
    }
    if (paths_.size() == most_)
        return {};
    if (margins_.steps > 1024 || paths_.size() % 64 == 0)
        stop_if_interrupted();
    propose_successors(static_cast<int>(paths_.size()) - 1);
    const std::uint64_t key = waiting_.least();
    if (key == tournament::absent || excess_in(key) >= bound)
        return {};
    freed_slot_ = time_in(key);
    const candidate chosen = candidates_[freed_slot_];

    if (sidetracks_[chosen.sidetrack].rejoins == none) {
        const int found = best_on_event(chosen.sidetrack, 0);
        sidetracks_[chosen.sidetrack].best_on_event = found;
    }
    const sidetrack& taken = sidetracks_[chosen.sidetrack];
    return paths_.emplace_back(
        path{excess_in(key), paths_[chosen.parent].syndrome ^ taken.syndrome ^ taken.event_syndrome,
             chosen.parent, chosen.sidetrack});
}

void ranked_paths::write_inputs(std::uint8_t* inputs, step count) const
{
    for (step time = 0; time < count; ++time)
        inputs[time] = (stages_[time].best_after & stages_[time].input_bit) != 0;

    step end = count;
    for (const path* part = &paths_.back(); part->parent != none; part = &paths_[part->parent]) {
        const sidetrack& taken = sidetracks_[part->last_sidetrack];
        std::uint32_t position = taken.position;
        for (step time = taken.time; time < std::min<step>(end, taken.rejoins); ++time) {
            const float margin = margins_.rows[(time << margins_.memory) + position];
            position = after_best(position, time == taken.time ? -margin : margin,
                                  stages_[time].input_bit);
            inputs[time] = (position & stages_[time].input_bit) != 0;
        }
        end = std::min<step>(end, taken.time);
    }
}

} // namespace gr::mldecode::conv
