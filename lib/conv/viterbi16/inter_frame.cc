// SPDX-License-Identifier: GPL-3.0-or-later

// Keeps the lanes filled. A frame leaves its lane when its search ends, which for a tail-biting
// word may take several passes.

#include "common/interruption.h"
#include "conv/code/encoder.h"
#include "conv/viterbi16/inter_frame_kernels.h"
#include "conv/viterbi16/ml_proof.h"
#include "conv/viterbi16/viterbi16.h"

namespace gr::mldecode::conv {
namespace viterbi16 {
namespace {

class lane_pass : public pass
{
public:
    lane_pass(const inter_frame::job& job, const inter_frame::outcome& found, step lane)
        : job_(job), found_(found), lane_(lane)
    {
    }

    // The kernel has traced the end that the search asked for.
    bool trace_back(std::uint32_t start_state, std::uint32_t end_state) override
    {
        end_state_ = end_state;
        return static_cast<std::uint32_t>(found_.start_states[lane_]) == start_state;
    }

    path_audit audit(std::uint8_t* inputs) override
    {
        inter_frame::unpack_inputs(job_, lane_, inputs);
        job_.code.write_state_before(end_state_, inputs + job_.steps);
        return {found_.path_metrics[lane_], found_.contradictions[lane_],
                found_.largest_branchs[lane_], found_.least_margins[lane_]};
    }

    survivors all_survivors() const override
    {
        return {job_.differences + lane_, job_.symbols + lane_, job_.lanes, false};
    }

    void add_joining(competing_paths& competitors, int gap) const override
    {
        const std::int16_t* const margins = job_.margins + lane_;
        const step stride = job_.lanes;
        for (step first = 0; first < job_.steps; first += inter_frame::steps_in_summary)
            if (job_.summaries[first / inter_frame::steps_in_summary * stride + lane_] < gap)
                for (step now = first;
                     now < std::min(first + inter_frame::steps_in_summary, job_.steps); ++now)
                    if (margins[now * stride] < gap)
                        competitors.add_joining(now, gap);
    }

private:
    const inter_frame::job& job_;
    const inter_frame::outcome& found_;
    step lane_;
    std::uint32_t end_state_ = 0;
};

class lane_filler : public inter_frame_viterbi
{
public:
    lane_filler(const settings& options, conv_mode mode)
        : code_(options.code), job_{options.branches}, competitors_(code_),
          searches_(most_lanes, ml_proof(options, mode))
    {
    }

    bool begin(const frame& shape) override
    {
        const step count = inter_frame::count();
        if (count > 0 && (count != job_.lanes || shape.length != job_.length))
            reshape(shape, count);
        results_.fill(nullptr);
        filled_ = 0;
        return count > 0;
    }

    void add(const frame& word, std::uint8_t* bits, std::optional<conv_result>* result) override
    {
        const step lane = std::find(results_.begin(), results_.end(), nullptr) - results_.begin();
        const float gain = gain_for(word.soft, word.length);
        round_soft_bits(word.soft, word.length, gain, rows_.get() + lane * job_.row_size);
        searches_[lane].begin(word, gain, bits);
        results_[lane] = result;
        job_.upcoming = word.upcoming;
        for (++filled_; filled_ == job_.lanes;)
            run();
    }

    // The last few frames are quicker alone.
    void finish() override
    {
        job_.upcoming = nullptr;
        while (3 * filled_ > 2 * job_.lanes)
            run();
    }

private:
    void reshape(const frame& shape, step count)
    {
        // In case an allocation throws.
        job_.lanes = 0;
        const trellis code = job_.code;
        const step spare = shape.steps * code.outputs;
        const step row_size = (static_cast<step>(shape.length) / slack + 1) * slack;
        places_.assign(row_size, spare);
        for_each_sent(code_, 0, shape.steps, [&](step sent, step place) { places_[sent] = place; });

        const auto phase = static_cast<int>(shape.steps % steps_in_group(code.memory));
        position_of_.resize(code.states());
        state_at_.resize(code.states());
        for (std::uint32_t state = 0; state < code.states(); ++state) {
            position_of_[state] = static_cast<std::uint8_t>(position_of(state, phase, code.memory));
            state_at_[position_of_[state]] = static_cast<std::uint8_t>(state);
        }

        const auto zeros = [count](array& owner, step size) {
            owner = allocate(size * count);
            std::fill_n(owner.get(), size * count, 0);
            return owner.get();
        };
        const step summaries = shape.steps / inter_frame::steps_in_summary + 1;
        differences_ = allocate(shape.steps * code.states() / 2 * count);
        job_ = {code,
                count,
                shape.length,
                shape.steps,
                places_.data(),
                state_at_.data(),
                zeros(rows_, row_size),
                row_size,
                zeros(symbols_, spare + 1),
                differences_.get(),
                zeros(metrics_, code.states()),
                zeros(margins_, shape.steps),
                zeros(summaries_, summaries),
                zeros(inputs_, summaries + 1)};
    }

    void run()
    {
        stop_if_interrupted();
        const auto state_or_any = [](std::optional<std::uint32_t> state) {
            return state ? static_cast<std::int16_t>(*state) : inter_frame::any_state;
        };
        for (step lane = 0; lane < job_.lanes; ++lane) {
            job_.start_states[lane] = state_or_any(searches_[lane].start_state());
            job_.end_states[lane] = state_or_any(searches_[lane].end_state());
        }
        inter_frame::outcome found{};
        inter_frame::run_forward(job_, found);
        inter_frame::trace_back(job_, found);

        for (step lane = 0; lane < job_.lanes; ++lane) {
            if (!results_[lane])
                continue;
            lane_pass done(job_, found, lane);
            const ending end{job_.metrics + lane * job_.code.states(), position_of_.data(),
                             state_at_.data(), found.removed[lane],
                             static_cast<std::uint32_t>(found.best_positions[lane])};
            const ml_proof::verdict verdict = searches_[lane].judge(done, end, competitors_);
            if (verdict == ml_proof::verdict::needs_pass)
                continue;
            *results_[lane] = {searches_[lane].work(), verdict == ml_proof::verdict::proven};
            results_[lane] = nullptr;
            --filled_;
        }
    }

    conv_code code_;
    inter_frame::job job_;
    competing_paths competitors_;
    std::vector<ml_proof> searches_;
    // Null where a lane is free.
    std::array<std::optional<conv_result>*, most_lanes> results_{};
    step filled_ = 0;

    std::vector<std::uint32_t> places_;
    std::vector<std::uint8_t> position_of_;
    std::vector<std::uint8_t> state_at_;
    array rows_;
    array symbols_;
    array differences_;
    array metrics_;
    array margins_;
    array summaries_;
    array inputs_;
};

} // namespace
} // namespace viterbi16

std::unique_ptr<inter_frame_viterbi> make_inter_frame_viterbi(const settings& options,
                                                              conv_mode mode)
{
    return std::make_unique<viterbi16::lane_filler>(options, mode);
}

} // namespace gr::mldecode::conv
