// SPDX-License-Identifier: GPL-3.0-or-later

// Chooses the passes over a frame's trellis, and proves that their word is the most likely.
#pragma once

#include "conv/plan/plan.h"
#include "conv/trellis/tailbiting.h"
#include "conv/viterbi16/competing_paths.h"
#include "conv/viterbi16/kernels.h"

#include <optional>

namespace gr::mldecode::conv::viterbi16 {

// The metrics after a pass, which are lower bounds on the true ones.
struct ending {
    const std::int16_t* metrics; // by position
    const std::uint8_t* position_of;
    const std::uint8_t* state_at;
    std::int64_t removed;
    std::uint32_t best_position;

    std::uint32_t best_state() const { return state_at[best_position]; }
    std::int64_t least_metric_to(std::uint32_t state) const
    {
        return removed + metrics[position_of[state]];
    }
};

// A pass that has been run.
class pass
{
public:
    virtual ~pass() = default;

    // Follows the survivor of a state, and tells whether it began in `start_state`.
    virtual bool trace_back(std::uint32_t start_state, std::uint32_t end_state) = 0;
    // Of that path. `inputs` has slack.
    virtual path_audit audit(std::uint8_t* inputs) = 0;
    virtual survivors all_survivors() const = 0;
    // At each step where the path's margin is below `gap`.
    virtual void add_joining(competing_paths& competitors, int gap) const = 0;
};

class ml_proof
{
public:
    enum class verdict { proven, unproven, needs_pass };

    ml_proof(const settings& options, conv_mode mode);

    // The word's `bits` go there.
    void begin(const frame& word, float gain, std::uint8_t* bits);

    // Of the next pass. Without a start it begins anywhere, and without an end its best is traced.
    std::optional<std::uint32_t> start_state() const { return start_state_; }
    std::optional<std::uint32_t> end_state() const
    {
        return mode_ == conv_mode::truncated ? std::nullopt : start_state_;
    }

    verdict judge(pass& done, const ending& end, competing_paths& competitors);
    std::int64_t work() const { return passes_ * word_.steps * states_; }

private:
    struct word_metric {
        std::int64_t least;
        std::int64_t most;
    };

    std::int64_t most_metric(const path_audit& audit);
    bool keep_if_best(pass& done, const ending& end, competing_paths& competitors,
                      const traced_path& path);
    verdict choose_next_state(const ending& end);

    conv_mode mode_;
    std::optional<std::uint32_t> first_start_state_;
    std::int64_t states_;
    std::int64_t most_passes_;

    frame word_{};
    float gain_ = 1;
    std::optional<bool> rounds_exactly_;
    std::uint8_t* bits_ = nullptr;
    std::optional<std::uint32_t> start_state_;
    std::int64_t passes_ = 0;
    std::optional<word_metric> best_;
    std::vector<std::uint8_t> inputs_;
    tailbiting_search<std::int16_t> starts_; // by position
};

} // namespace gr::mldecode::conv::viterbi16
