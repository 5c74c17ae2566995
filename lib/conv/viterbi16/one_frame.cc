// SPDX-License-Identifier: GPL-3.0-or-later

// Passes over one frame's trellis, with its states side by side in vectors.

#include "common/interruption.h"
#include "conv/viterbi16/ml_proof.h"
#include "conv/viterbi16/viterbi16.h"

#include <algorithm>
#include <numeric>

namespace gr::mldecode::conv {
namespace viterbi16 {
namespace {

// Up to where the blocks and the puncturing begin together again.
std::vector<spread> spreads_of(const conv_code& code)
{
    constexpr std::size_t block = spread::size;
    const std::size_t places = code.period() * code.polys().size();
    std::vector<spread> spreads(std::lcm(places, block) / block);
    for (spread& each : spreads)
        each.bytes.fill(spread::erased);
    for (std::size_t first = 0; first < block * spreads.size(); first += places) {
        for (const int place : code.sent_places()) {
            spread& into = spreads[(first + place) / block];
            into.bytes[(first + place) % block] = bytes_of_entry(into.taken++);
        }
    }
    return spreads;
}

class one_frame final : public frame_algorithm, private pass
{
public:
    one_frame(const settings& options, conv_mode mode);

    conv_result decode(const frame& word, std::uint8_t* inputs) override;

private:
    void reserve(step steps);
    void load(const frame& word);
    // Returns the soft bit after their last.
    const float* make_symbols(step_range steps);
    ending run(std::optional<std::uint32_t> start_state);
    traceback_job tracing_from(step end, std::uint32_t end_node);

    bool trace_back(std::uint32_t start_state, std::uint32_t end_state) override;
    path_audit audit(std::uint8_t* inputs) override
    {
        return audit_path(
            {branches_.outputs, symbols_.get(), path_.data() + 1, margins_.data(), word_.steps},
            inputs);
    }
    survivors all_survivors() const override
    {
        return {differences_.get(), symbols_.get(), 1, true};
    }
    void add_joining(competing_paths& competitors, int gap) const override;

    conv_code code_;
    trellis branches_;
    array labels_;
    // Before a step of each phase: each state's position, and each position's state and node.
    std::vector<std::uint8_t> positions_;
    std::vector<std::uint8_t> states_;
    std::vector<std::uint32_t> nodes_;
    std::vector<spread> spreads_;
    step stretch_;

    frame word_{};
    float gain_ = 1;
    int passes_ = 0;
    step end_row_ = 0; // of the tables by phase
    step reserved_ = 0;
    array sent_; // of one stretch, if it is punctured
    array symbols_;
    array branch_metrics_; // of one stretch
    array excesses_;

    array metrics_;
    array differences_;
    std::vector<std::uint8_t> guesses_;
    step untraced_ = 0; // from here on
    std::vector<node> path_;
    std::vector<std::int32_t> margins_;
    ml_proof search_;
    competing_paths competitors_;
};

one_frame::one_frame(const settings& options, conv_mode mode)
    : code_(options.code), branches_(options.branches),
      labels_(allocate(steps_in_group(branches_.memory) * branches_.states())),
      positions_(steps_in_group(branches_.memory) * branches_.states()), states_(positions_.size()),
      nodes_(positions_.size()),
      stretch_(rescalings_in_stretch *
               steps_between_rescaling(branches_.memory, branches_.outputs)),
      metrics_(allocate(branches_.states())), search_(options, mode), competitors_(code_)
{
    const int memory = branches_.memory;
    const int group = steps_in_group(memory);
    const std::int64_t states = branches_.states();
    for (std::uint32_t state = 0; state < states; ++state) {
        const unsigned label = branches_.label(state);
        const unsigned input = state % 2;
        for (int phase = 0; phase < group; ++phase) {
            const int next = phase + 1 < group ? phase + 1 : 0;
            const std::uint32_t butterfly = position_of(state / 2, phase, memory);
            const std::uint32_t position = position_of(state, next, memory);
            labels_[phase * states + input * states / 2 + butterfly] = bytes_of_entry(label);
            positions_[next * states + state] = static_cast<std::uint8_t>(position);
            states_[next * states + position] = static_cast<std::uint8_t>(state);
            nodes_[next * states + position] = make_node(butterfly, input, label);
        }
    }
    if (code_.punctured())
        spreads_ = spreads_of(code_);
}

conv_result one_frame::decode(const frame& word, std::uint8_t* inputs)
{
    load(word);
    search_.begin(word, gain_, inputs);
    for (;;) {
        const ml_proof::verdict verdict =
            search_.judge(*this, run(search_.start_state()), competitors_);
        // After giving up, the same nodes are visited in floats, and count there.
        if (verdict == ml_proof::verdict::unproven)
            return {0, false};
        if (verdict == ml_proof::verdict::proven)
            return {search_.work(), true};
        stop_if_interrupted();
    }
}

void one_frame::reserve(step steps)
{
    const step padded = steps + slack;
    const step padded_stretch = std::min(steps, stretch_) + slack;
    sent_ = allocate(padded_stretch * branches_.outputs);
    symbols_ = allocate(padded * branches_.outputs);
    branch_metrics_ = allocate(padded_stretch << branches_.outputs);
    excesses_ = allocate(padded << branches_.outputs);
    differences_ = allocate(steps * branches_.states() / 2);
    guesses_.resize(steps / steps_between_rescaling(branches_.memory, branches_.outputs) + 2);
    path_.resize(padded);
    margins_.resize(padded);
    reserved_ = steps;
}

void one_frame::load(const frame& word)
{
    if (word.steps > reserved_)
        reserve(word.steps);
    if (word.steps != word_.steps) {
        end_row_ = word.steps % steps_in_group(branches_.memory) * branches_.states();
        // The audit takes whole vectors, and must find no contradiction and no competing path past
        // the end.
        std::fill_n(symbols_.get() + word.steps * branches_.outputs, slack * branches_.outputs, 0);
        std::fill_n(margins_.begin() + word.steps, slack, saturated);
    }
    word_ = word;
    gain_ = gain_for(word.soft, word.length);
    passes_ = 0;
}

const float* one_frame::make_symbols(step_range steps)
{
    const step first = steps.first * branches_.outputs;
    const step end = steps.end * branches_.outputs;
    if (spreads_.empty()) {
        round_soft_bits(word_.soft + first, end - first, gain_, symbols_.get() + first);
        return word_.soft + end;
    }
    const float* const soft = word_.soft + code_.code_bits_in(steps.first);
    const step count = word_.soft + code_.code_bits_in(steps.end) - soft;
    round_soft_bits(soft, count, gain_, sent_.get());
    std::fill_n(sent_.get() + count, spread::size, 0);
    depuncture(sent_.get(), spreads_, first, end, symbols_.get());
    return soft + count;
}

ending one_frame::run(std::optional<std::uint32_t> start_state)
{
    std::fill_n(metrics_.get(), branches_.states(), start_state ? saturated : 0);
    metrics_[positions_[start_state.value_or(0)]] = 0;
    progress so_far{};
    untraced_ = 0;
    const int outputs = branches_.outputs;
    std::uint8_t* guesses = guesses_.data();
    for (step first = 0; first < word_.steps; first += stretch_, guesses += rescalings_in_stretch) {
        const step_range steps{first, std::min(first + stretch_, word_.steps)};
        const float* const next = passes_ == 0 ? make_symbols(steps) : nullptr;
        if (passes_ == 0 || word_.steps > stretch_)
            tabulate_branch_metrics(symbols_.get() + first * outputs, steps.size(), outputs,
                                    branch_metrics_.get(), excesses_.get() + (first << outputs));
        std::optional<traceback_job> earlier;
        if (first > 0 && steps.size() == stretch_) {
            earlier = tracing_from(first, nodes_[so_far.best_position]);
            untraced_ = first;
        }
        run_forward({branches_, labels_.get(), branch_metrics_.get(), steps.size(), metrics_.get(),
                     differences_.get() + (first << (branches_.memory - 1)), guesses,
                     steps.end < word_.steps ? next : word_.upcoming,
                     earlier ? &*earlier : nullptr},
                    so_far);
    }
    ++passes_;
    return {metrics_.get(), positions_.data() + end_row_, states_.data() + end_row_, so_far.removed,
            so_far.best_position};
}

traceback_job one_frame::tracing_from(step end, std::uint32_t end_node)
{
    return {branches_.memory, branches_.outputs, nodes_.data(),    differences_.get(),
            excesses_.get(),  guesses_.data(),   {untraced_, end}, end_node,
            path_.data(),     margins_.data()};
}

bool one_frame::trace_back(std::uint32_t start_state, std::uint32_t end_state)
{
    viterbi16::trace_back(
        tracing_from(word_.steps, nodes_[end_row_ + positions_[end_row_ + end_state]]));
    return path_[0] == nodes_[positions_[start_state]];
}

void one_frame::add_joining(competing_paths& competitors, int gap) const
{
    const std::int32_t* const margins = margins_.data();
    const auto is_close = [gap](std::int32_t margin) { return std::abs(margin) < gap; };
    const auto count = [&](int sum, std::int32_t margin) { return sum + is_close(margin); };
    // Counting takes whole vectors.
    for (step first = 0; first < word_.steps; first += slack)
        if (std::accumulate(margins + first, margins + first + slack, 0, count) > 0)
            for (step now = first; now < first + slack; ++now)
                if (is_close(margins[now]))
                    competitors.add_joining(now, gap);
}

} // namespace
} // namespace viterbi16

std::unique_ptr<frame_algorithm> make_viterbi16_frames(const settings& options, conv_mode mode)
{
    return std::make_unique<viterbi16::one_frame>(options, mode);
}

} // namespace gr::mldecode::conv
