// One frame's trellis in 16-bit metrics, which are lower bounds on the true costs.
#pragma once

#include "conv/symbols/frame.h"
#include "conv/viterbi/rounded_kernels.h"
#include "conv/viterbi/rounded_rivals.h"

#include <optional>

namespace gr::mldecode::conv {

class rounded_trellis
{
public:
    explicit rounded_trellis(const conv_code& code);

    void load(const frame& word);

    // Runs all steps, from one state or from any.
    void run(std::optional<std::uint32_t> start_state);
    std::uint32_t best_end() const { return states_[end_row_ + best_position_]; }
    std::int64_t least_cost_to(std::uint32_t end_state) const
    {
        return removed_ + metrics_[positions_[end_row_ + end_state]];
    }

    // Follows the survivor of a state, and tells whether it began in `start_state`.
    bool trace_back(std::uint32_t start_state, std::uint32_t end_state);

    // Writes the traced path's inputs. If no path between the same states is likelier, or with
    // `any_end` none from the same state, returns a bound on its cost.
    std::optional<std::int64_t> prove(bool any_end, std::uint8_t* inputs);

    // Compares two tail-biting words on the floats.
    bool is_likelier(const std::uint8_t* inputs, const std::uint8_t* others) const
    {
        return rivals_.is_likelier(word_, inputs, others);
    }

private:
    void reserve(step steps);
    // Returns the soft bit after their last.
    const float* make_symbols(step_range steps);
    void trace(step_range steps, std::uint32_t end_node);
    void add_joining_rivals(std::int32_t gap);

    conv_code code_;
    trellis branches_;
    rounded::array labels_;
    // Before a step of each phase: each state's position, and each position's state and node.
    std::vector<std::uint8_t> positions_;
    std::vector<std::uint8_t> states_;
    std::vector<std::uint32_t> nodes_;
    std::vector<rounded::spread> spreads_;

    frame word_{};
    float gain_ = 1;
    step stretch_;
    step last_stretch_ = 0; // its first step
    int passes_ = 0;
    step end_row_ = 0; // of the tables by phase
    step reserved_ = 0;
    rounded::array sent_; // of one stretch, if it is punctured
    rounded::array symbols_;
    rounded::array costs_; // of one stretch
    rounded::array excesses_;

    rounded::array metrics_;
    rounded::array differences_;
    std::vector<std::uint8_t> guesses_;
    std::int64_t removed_ = 0;
    std::uint32_t best_position_ = 0;

    std::uint32_t start_state_ = 0;
    std::uint32_t end_state_ = 0;
    std::vector<rounded::node> path_;
    std::vector<std::int32_t> margins_;
    rounded::rival_search rivals_;
};

} // namespace gr::mldecode::conv
