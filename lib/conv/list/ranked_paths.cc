#include "conv/list/ranked_paths.h"

#include "common/interruption.h"

#include <algorithm>
#include <cstring>

namespace gr::mldecode::conv {
namespace {

// A key orders sidetracks by their cost, whose bit pattern orders as it does, and then by time.
// A candidate's key has its slot in place of the time.
constexpr int cost_shift = 33;
constexpr std::uint64_t impossible_key = std::uint64_t{0x7F800000} << cost_shift;
// Among ties a detour can be as long as the frame. Beyond so many nodes, detours are walked anew.
constexpr int most_kept_junctions = 1 << 16;

std::uint32_t pattern_of(float cost)
{
    std::uint32_t pattern;
    std::memcpy(&pattern, &cost, sizeof pattern);
    return pattern;
}

// The shift drops the sign.
std::uint64_t key_of(float extra_cost, step time)
{
    return std::uint64_t{pattern_of(extra_cost)} << cost_shift | time;
}

float cost_in(std::uint64_t key)
{
    const auto pattern = static_cast<std::uint32_t>(key >> cost_shift);
    float cost;
    std::memcpy(&cost, &pattern, sizeof cost);
    return cost;
}

std::int32_t time_in(std::uint64_t key)
{
    return static_cast<std::int32_t>(key & 0xFFFFFFFF);
}

// Where the best branch leads: a negative choice changes the position's `input_bit`.
std::uint32_t after_best(std::uint32_t position, float choice, std::uint32_t input_bit)
{
    return position ^ (input_bit & (0 - (pattern_of(choice) >> 31)));
}

std::uint64_t rotated_right(std::uint64_t word, unsigned count)
{
    return word >> (count & 63) | word << (-count & 63);
}

// The same. From packed signs, a walk need not wait for each choice to be loaded.
template <bool Packed, class Stage>
std::uint32_t after_best(std::uint32_t position, float choice, const Stage& now)
{
    return Packed ? position ^ (rotated_right(now.signs, position) & now.input_bit)
                  : after_best(position, choice, now.input_bit);
}

std::uint64_t only_if(std::uint32_t condition, std::uint64_t value)
{
    return value & (0 - std::uint64_t{condition != 0});
}

} // namespace

ranked_paths::sidetrack::sidetrack(std::uint64_t key, std::uint32_t from, int on,
                                   std::uint64_t rest)
    : extra_cost(cost_in(key)), time(time_in(key)), position(from), owner(on), syndrome(rest)
{
}

void ranked_paths::begin(const choice_rows& choices, std::uint32_t start_position,
                         const std::uint64_t* flip_syndromes, std::size_t most)
{
    choices_ = choices;
    start_ = start_position;
    most_ = most;
    sidetracks_.clear();
    paths_.clear();
    kept_junctions_ = 0;
    stages_.resize(choices.steps);
    if (choices.signs)
        follow_best_path<true>(flip_syndromes);
    else
        follow_best_path<false>(flip_syndromes);
}

template <bool Packed>
void ranked_paths::follow_best_path(const std::uint64_t* flip_syndromes)
{
    const int memory = choices_.memory;
    std::uint64_t syndrome = 0;
    std::uint32_t position = start_;
    int phase = 0;
    unranked_.fill(choices_.steps, [&, rows = choices_.rows, stages = stages_.data(),
                                    signs = choices_.signs](step time) {
        const float choice = rows[(time << memory) + position];
        stage now{flip_syndromes[time], Packed ? rotated_right(signs[time], -phase) : 0,
                  1U << phase, 0};
        now.best_after = position = after_best<Packed>(position, choice, now);
        stages[time] = now;
        syndrome ^= only_if(position & now.input_bit, now.flip_syndrome);
        phase = phase + 1 < memory ? phase + 1 : 0;
        return key_of(choice, time);
    });
    best_syndrome_ = syndrome;
}

// A path that takes any but the `most_` cheapest comes after that many others.
void ranked_paths::rank_first_sidetracks()
{
    for (std::uint64_t key = unranked_.least(); key < impossible_key && sidetracks_.size() < most_;
         key = unranked_.least()) {
        sidetracks_.emplace_back(key, best_before(time_in(key)), none, 0);
        unranked_.set(time_in(key), tournament::absent);
    }
    first_sidetracks_ = static_cast<int>(sidetracks_.size());
    first_from_.assign(choices_.steps + 1, none);
    for (int rank = 0; rank < first_sidetracks_; ++rank)
        first_from_[sidetracks_[rank].time] = rank;
    unsigned first = none;
    for (step time = choices_.steps - 1; time >= 0; --time) {
        first = std::min<unsigned>(first, first_from_[time]);
        first_from_[time] = static_cast<int>(first);
    }
    candidates_.resize(2 * most_);
    waiting_.clear(2 * most_);
    used_slots_ = 0;
}

// Notes its junctions behind those that are kept. Returns the least of their keys less `least_key`.
template <bool Packed>
std::uint64_t ranked_paths::walk_detour(sidetrack& taken, std::uint64_t least_key)
{
    const step states = step{1} << choices_.memory;
    const step end = choices_.steps;
    step time = taken.time;
    const float* row = choices_.rows + time * states;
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
        const float choice = row[position];
        *next++ = {choice, position, syndrome};
        above_least = std::min(above_least, key_of(choice, time) - least_key);
        position = after_best<Packed>(position, choice, *now);
        apart = position ^ now->best_after;
        syndrome ^= only_if(apart & now->input_bit, now->flip_syndrome);
    }
    taken.rejoins = static_cast<std::int32_t>(time);
    taken.detour_syndrome = syndrome;
    return above_least;
}

// Returns the detour's cheapest sidetrack from `least_key` on, if it has one.
int ranked_paths::cheapest_on_detour(int owner, std::uint64_t least_key)
{
    sidetrack& taken = sidetracks_[owner];
    const step begins = taken.time + 1;
    // Keys below the least wrap round to the highest.
    std::uint64_t above_least = impossible_key - least_key;
    int first = taken.first_junction;
    if (first == none) {
        above_least = choices_.signs ? walk_detour<true>(taken, least_key)
                                     : walk_detour<false>(taken, least_key);
        first = kept_junctions_;
        if (const step kept = first + (taken.rejoins - begins); kept <= most_kept_junctions) {
            taken.first_junction = first;
            kept_junctions_ = static_cast<int>(kept);
        }
    } else {
        const junction* next = junctions_.data() + first;
        for (step time = begins; time < taken.rejoins; ++time, ++next)
            above_least = std::min(above_least, key_of(next->choice, time) - least_key);
    }
    const std::uint64_t cheapest = least_key + above_least;
    if (cheapest == impossible_key)
        return none;
    const junction& from = junctions_[first + (time_in(cheapest) - begins)];
    sidetracks_.emplace_back(cheapest, from.position, owner, taken.detour_syndrome ^ from.syndrome);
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
    waiting_.set(slot,
                 sidetrack == none
                     ? tournament::absent
                     : key_of(paths_[parent].extra_cost + sidetracks_[sidetrack].extra_cost, slot));
}

void ranked_paths::propose_anew(int parent, int sidetrack)
{
    if (sidetrack != none)
        propose(used_slots_++, parent, sidetrack);
}

// Every other path follows from exactly one: by one more sidetrack, or by a dearer last one.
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
    propose_anew(index, taken.cheapest_on_detour);
    if (taken.owner == none) {
        propose(freed_slot_, parent, first_sidetrack_after(last, parent));
        return;
    }
    if (taken.next_cheapest == not_sought) {
        const int found = cheapest_on_detour(taken.owner, key_of(taken.extra_cost, taken.time) + 1);
        sidetracks_[last].next_cheapest = found;
    }
    propose(freed_slot_, parent, sidetracks_[last].next_cheapest);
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
    if (choices_.steps > 1024 || paths_.size() % 64 == 0)
        stop_if_interrupted();
    propose_successors(static_cast<int>(paths_.size()) - 1);
    const std::uint64_t key = waiting_.least();
    if (key == tournament::absent || cost_in(key) >= bound)
        return {};
    freed_slot_ = time_in(key);
    const candidate chosen = candidates_[freed_slot_];

    if (sidetracks_[chosen.sidetrack].rejoins == none) {
        const int found = cheapest_on_detour(chosen.sidetrack, 0);
        sidetracks_[chosen.sidetrack].cheapest_on_detour = found;
    }
    const sidetrack& taken = sidetracks_[chosen.sidetrack];
    return paths_.emplace_back(
        path{cost_in(key), paths_[chosen.parent].syndrome ^ taken.syndrome ^ taken.detour_syndrome,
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
            const float choice = choices_.rows[(time << choices_.memory) + position];
            position = after_best(position, time == taken.time ? -choice : choice,
                                  stages_[time].input_bit);
            inputs[time] = (position & stages_[time].input_bit) != 0;
        }
        end = std::min<step>(end, taken.time);
    }
}

} // namespace gr::mldecode::conv
