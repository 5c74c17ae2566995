#include "conv/viterbi/rounded_trellis.h"

#include <algorithm>
#include <numeric>

namespace gr::mldecode::conv {
namespace {

using rounded::allocate;
using rounded::saturated;
using rounded::slack;
using rounded::steps_in_group;

// A long frame is read, run and traced a stretch at a time. That stays in the cache, and the next
// can be fetched meanwhile.
constexpr step rescalings_in_stretch = 16;

// Up to where the blocks and the puncturing begin together again.
std::vector<rounded::spread> spreads_of(const conv_code& code)
{
    constexpr std::size_t block = rounded::spread::size;
    const std::size_t places = code.period() * code.polys().size();
    std::vector<rounded::spread> spreads(std::lcm(places, block) / block);
    for (rounded::spread& spread : spreads)
        spread.bytes.fill(rounded::spread::erased);
    for (std::size_t first = 0; first < block * spreads.size(); first += places) {
        for (const int place : code.sent_places()) {
            rounded::spread& spread = spreads[(first + place) / block];
            spread.bytes[(first + place) % block] = rounded::bytes_of_entry(spread.taken++);
        }
    }
    return spreads;
}

} // namespace

rounded_trellis::rounded_trellis(const conv_code& code)
    : code_(code), branches_(code),
      labels_(allocate(steps_in_group(branches_.memory) * branches_.states())),
      positions_(steps_in_group(branches_.memory) * branches_.states()), states_(positions_.size()),
      nodes_(positions_.size()),
      stretch_(rescalings_in_stretch *
               rounded::steps_between_rescaling(branches_.memory, branches_.outputs)),
      metrics_(allocate(branches_.states())), rivals_(code)
{
    const int memory = branches_.memory;
    const int group = steps_in_group(memory);
    const std::int64_t states = branches_.states();
    for (std::uint32_t state = 0; state < states; ++state) {
        const unsigned label = branches_.label(state);
        const unsigned input = state % 2;
        for (int phase = 0; phase < group; ++phase) {
            const int next = phase + 1 < group ? phase + 1 : 0;
            const std::uint32_t butterfly = rounded::position_of(state / 2, phase, memory);
            const std::uint32_t position = rounded::position_of(state, next, memory);
            labels_[phase * states + input * states / 2 + butterfly] =
                rounded::bytes_of_entry(label);
            positions_[next * states + state] = static_cast<std::uint8_t>(position);
            states_[next * states + position] = static_cast<std::uint8_t>(state);
            nodes_[next * states + position] = rounded::make_node(butterfly, input, label);
        }
    }
    if (code.punctured())
        spreads_ = spreads_of(code);
}

void rounded_trellis::reserve(step steps)
{
    const step padded = steps + slack;
    const step padded_stretch = std::min(steps, stretch_) + slack;
    sent_ = allocate(padded_stretch * branches_.outputs);
    symbols_ = allocate(padded * branches_.outputs);
    costs_ = allocate(padded_stretch << branches_.outputs);
    excesses_ = allocate(padded << branches_.outputs);
    differences_ = allocate(steps * branches_.states() / 2);
    guesses_.resize(steps / rounded::steps_between_rescaling(branches_.memory, branches_.outputs) +
                    2);
    path_.resize(padded);
    margins_.resize(padded);
    reserved_ = steps;
}

void rounded_trellis::load(const frame& word)
{
    if (word.steps > reserved_)
        reserve(word.steps);
    if (word.steps != word_.steps) {
        end_row_ = word.steps % steps_in_group(branches_.memory) * branches_.states();
        last_stretch_ = (word.steps - 1) / stretch_ * stretch_;
        // The audit takes whole vectors, and must find no cost and no rival past the end.
        std::fill_n(symbols_.get() + word.steps * branches_.outputs, slack * branches_.outputs, 0);
        std::fill_n(margins_.begin() + word.steps, slack, saturated);
    }
    word_ = word;
    gain_ = rounded::gain_for(word.soft, word.length);
    passes_ = 0;
}

const float* rounded_trellis::make_symbols(step_range steps)
{
    const step first = steps.first * branches_.outputs;
    const step end = steps.end * branches_.outputs;
    if (spreads_.empty()) {
        rounded::round_soft_bits(word_.soft + first, end - first, gain_, symbols_.get() + first);
        return word_.soft + end;
    }
    const float* const soft = word_.soft + code_.code_bits_in(steps.first);
    const step count = word_.soft + code_.code_bits_in(steps.end) - soft;
    rounded::round_soft_bits(soft, count, gain_, sent_.get());
    std::fill_n(sent_.get() + count, rounded::spread::size, 0);
    rounded::depuncture(sent_.get(), spreads_, first, end, symbols_.get());
    return soft + count;
}

void rounded_trellis::run(std::optional<std::uint32_t> start_state)
{
    std::fill_n(metrics_.get(), branches_.states(), start_state ? saturated : 0);
    metrics_[positions_[start_state.value_or(0)]] = 0;
    removed_ = 0;
    const int outputs = branches_.outputs;
    std::uint8_t* guesses = guesses_.data();
    for (step first = 0; first < word_.steps; first += stretch_, guesses += rescalings_in_stretch) {
        const step_range steps{first, std::min(first + stretch_, word_.steps)};
        const float* const next = passes_ == 0 ? make_symbols(steps) : nullptr;
        if (passes_ == 0 || last_stretch_ > 0)
            rounded::tabulate_costs(symbols_.get() + first * outputs, steps.size(), outputs,
                                    costs_.get(), excesses_.get() + (first << outputs));
        const auto [removed, best_position] = rounded::run_forward(
            {branches_, labels_.get(), costs_.get(), steps.size(), metrics_.get(),
             differences_.get() + (first << (branches_.memory - 1)), guesses,
             first < last_stretch_ ? next : word_.upcoming});
        removed_ += removed;
        best_position_ = best_position;
        if (first < last_stretch_)
            trace(steps, nodes_[best_position]);
    }
    ++passes_;
}

void rounded_trellis::trace(step_range steps, std::uint32_t end_node)
{
    rounded::trace_back({branches_.memory, branches_.outputs, nodes_.data(), differences_.get(),
                         excesses_.get(), guesses_.data(), steps, end_node, path_.data(),
                         margins_.data()});
}

bool rounded_trellis::trace_back(std::uint32_t start_state, std::uint32_t end_state)
{
    start_state_ = start_state;
    end_state_ = end_state;
    trace({last_stretch_, word_.steps}, nodes_[end_row_ + positions_[end_row_ + end_state]]);
    return path_[0] == nodes_[positions_[start_state]];
}

void rounded_trellis::add_joining_rivals(std::int32_t gap)
{
    const std::int32_t* const margins = margins_.data();
    const auto is_close = [gap](std::int32_t margin) { return std::abs(margin) < gap; };
    // Counting takes whole vectors.
    for (step first = 0; first < word_.steps; first += slack)
        if (std::accumulate(
                margins + first, margins + first + slack, 0,
                [&](int count, std::int32_t margin) { return count + is_close(margin); }) > 0)
            for (step now = first; now < first + slack; ++now)
                if (is_close(margins[now]))
                    rivals_.add_joining(now, gap);
}

std::optional<std::int64_t> rounded_trellis::prove(bool any_end, std::uint8_t* inputs)
{
    const step steps = word_.steps;
    const rounded::path_audit audit = rounded::audit_path(
        {branches_.outputs, symbols_.get(), path_.data() + 1, margins_.data(), steps}, inputs);
    // One more stands for all soft bits so small that scaling made them 0.
    const std::int64_t most_cost = audit.cost + 1;
    const std::int64_t gap = most_cost - least_cost_to(end_state_);
    if (audit.largest_cost == saturated || gap >= saturated)
        return {};

    rivals_.begin(word_, {differences_.get(), symbols_.get(), 1, true},
                  {start_state_, inputs, end_state_});
    if (audit.least_margin < gap)
        add_joining_rivals(static_cast<std::int32_t>(gap));
    for (std::uint32_t state = 0; any_end && state < branches_.states(); ++state)
        if (const std::int64_t left = most_cost - least_cost_to(state);
            state != end_state_ && left > 0)
            rivals_.add_ending(state, left);
    return rivals_.all_lose() ? std::optional(most_cost) : std::nullopt;
}

} // namespace gr::mldecode::conv
