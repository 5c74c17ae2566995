// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/list/word_list.h"

#include "conv/trellis/state_layout.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::mldecode::conv {
namespace {

// A float for each makes 256 MB.
constexpr std::int64_t most_nodes = std::int64_t{1} << 26;
// All the states of K=9.
constexpr std::int64_t default_starts = 256;

double finite_magnitude(const std::vector<float>& symbols)
{
    double sum = 0;
    for (const float symbol : symbols)
        sum += std::fabs(symbol) < certain_metric ? std::fabs(symbol) : 0;
    return sum;
}

} // namespace

word_list::word_list(const settings& options, conv_mode mode)
    : code_(options.branches), mode_(mode), start_state_(options.start_state.value_or(0)),
      most_starts_(options.max_work_given ? options.max_work / code_.states() : default_starts),
      sweep_(options, "a list")
{
}

bool word_list::takes(step steps) const
{
    return steps <= most_nodes >> sweep_.memory();
}

void word_list::check_steps(step steps) const
{
    if (!takes(steps))
        throw std::invalid_argument(
            "the frame has " + std::to_string(steps) + " steps, but a list takes at most " +
            std::to_string(most_nodes >> sweep_.memory()) + " at this constraint length");
}

double word_list::load(const frame& word)
{
    const double unit = sweep_.load(word, word_sweep::sums::rounded);
    if (mode_ == conv_mode::tailbiting)
        sweep_.bound_start_states(starts_);
    else
        starts_.begin(1, 0, [](std::size_t) { return 0.0F; });
    return unit;
}

std::optional<std::uint32_t> word_list::next_start(double bound)
{
    const std::optional<std::uint32_t> state = starts_.next(bound);
    return state && mode_ != conv_mode::tailbiting ? start_state_ : state;
}

double word_list::sweep_from(std::uint32_t state)
{
    if (mode_ != conv_mode::truncated)
        sweep_.pin_end(state);
    const step steps = sweep_.rounds() * sweep_.memory();
    float* const beta = beta_.with_room_for(sweep_.states());
    sweep_.start({}, beta);
    if (sweep_.memory() <= longest_memory_in_a_word)
        decisions_.resize(steps);
    const double removed = sweep_.run({sweep_kind::margins,
                                       {0, sweep_.rounds()},
                                       beta,
                                       margins_.with_room_for(steps * sweep_.states()),
                                       decisions_.data()});
    return removed + beta[position_of(state, 0, sweep_.memory())];
}

void word_list::begin_paths(const frame& word, std::uint32_t state, std::size_t size)
{
    flip_syndromes_.resize(word.steps, 0);
    paths_.begin({margins_.data(), decisions_.empty() ? nullptr : decisions_.data(),
                  sweep_.memory(), word.steps},
                 position_of(state, 0, sweep_.memory()), flip_syndromes_.data(), size);
}

void word_list::list(const frame& word, std::size_t size, std::uint8_t* bits, double* metrics)
{
    const double unit = load(word);
    // A heap of each word's metric and row, with the worst on top.
    std::vector<std::pair<double, std::size_t>> listed;
    const auto bound = [&] { return listed.size() < size ? no_path : listed.front().first; };
    while (const auto from = next_start(bound())) {
        const double least = sweep_from(*from);
        if (least >= bound())
            continue;
        begin_paths(word, *from, size);
        while (const auto path = paths_.next(bound() - least)) {
            if (listed.size() < size)
                listed.emplace_back(0, listed.size());
            else
                std::pop_heap(listed.begin(), listed.end());
            listed.back().first = least + path->excess;
            paths_.write_inputs(bits + listed.back().second * word.bits, word.bits);
            std::push_heap(listed.begin(), listed.end());
        }
    }
    std::sort_heap(listed.begin(), listed.end());

    const double magnitude = finite_magnitude(sweep_.symbols());
    for (std::size_t rank = 0; metrics && rank < size; ++rank) {
        const double metric = listed[rank].first;
        metrics[rank] = metric < certain_metric ? (magnitude - 2 * metric) * unit : -no_path;
    }
    // Puts the rows in order, one cycle of the permutation at a time.
    for (std::size_t first = 0; first < size; ++first) {
        std::size_t row = first;
        while (listed[row].second != first) {
            const std::size_t source = std::exchange(listed[row].second, row);
            std::swap_ranges(bits + row * word.bits, bits + (row + 1) * word.bits,
                             bits + source * word.bits);
            row = source;
        }
        listed[row].second = row;
    }
}

word_list::finding word_list::find(const frame& word, std::size_t size,
                                   const std::vector<std::uint64_t>& flip_syndromes,
                                   std::uint64_t syndrome, std::uint8_t* bits)
{
    load(word);
    flip_syndromes_ = flip_syndromes;
    // A heap of the metrics of the best words that fail, with the worst on top.
    std::vector<double>& failing = listed_metrics_;
    failing.clear();
    double passing = no_path;
    std::vector<std::uint8_t> found;
    const auto bound = [&] {
        return failing.size() < size ? passing : std::min(passing, failing.front());
    };

    std::int64_t sweeps = 0;
    bool complete = true;
    while (const auto from = next_start(bound())) {
        if (sweeps == most_starts_) {
            complete = false;
            break;
        }
        ++sweeps;
        const double least = sweep_from(*from);
        if (least >= bound())
            continue;
        begin_paths(word, *from, size);
        while (const auto path = paths_.next(bound() - least)) {
            if (path->syndrome == syndrome) {
                passing = least + path->excess;
                found.resize(word.bits);
                paths_.write_inputs(found.data(), word.bits);
                break;
            }
            if (failing.size() == size) {
                std::pop_heap(failing.begin(), failing.end());
                failing.pop_back();
            }
            failing.push_back(least + path->excess);
            // One search gives its metrics in order, and ends with the list.
            if (mode_ == conv_mode::tailbiting)
                std::push_heap(failing.begin(), failing.end());
            else
                std::swap(failing.front(), failing.back());
        }
    }

    const std::int64_t work =
        (sweeps + (mode_ == conv_mode::tailbiting)) * word.steps * code_.states();
    const std::size_t rank = std::count_if(failing.begin(), failing.end(),
                                           [&](double metric) { return metric <= passing; });
    if (found.empty() || rank >= size)
        return {{}, work, complete};
    std::copy(found.begin(), found.end(), bits);
    return {rank, work, complete};
}

} // namespace gr::mldecode::conv
