// A tail-biting word is found as in viterbi_frames.cc: a pass that may begin anywhere gives
// each state a lower bound, and states are tried until no bound is below the best word.

#include "common/interruption.h"
#include "conv/viterbi/rounded_trellis.h"
#include "conv/viterbi/viterbi.h"

#include <algorithm>

namespace gr::mldecode::conv {
namespace {

class rounded_frames : public frame_algorithm
{
public:
    rounded_frames(const settings& options, conv_mode mode)
        : mode_(mode), start_state_(options.start_state.value_or(0)),
          states_(options.branches.states()), most_passes_(most_passes(options)),
          trellis_(options.code), bounds_(states_)
    {
    }

    conv_result decode(const frame& word, std::uint8_t* inputs) override
    {
        trellis_.load(word);
        passes_ = 1;
        const bool proven = mode_ == conv_mode::tailbiting ? decode_tailbiting(word.steps, inputs)
                                                           : decode_from_start(inputs);
        // After giving up, the same nodes are visited in floats, and count there.
        return {proven ? passes_ * word.steps * states_ : 0, proven};
    }

private:
    static constexpr std::int32_t tried = std::numeric_limits<std::int32_t>::max();

    struct word_cost {
        std::int64_t least;
        std::int64_t most;
    };

    bool decode_from_start(std::uint8_t* inputs)
    {
        const bool any_end = mode_ == conv_mode::truncated;
        trellis_.run(start_state_);
        return trellis_.trace_back(start_state_, any_end ? trellis_.best_end() : start_state_) &&
               trellis_.prove(any_end, inputs);
    }

    bool decode_tailbiting(step steps, std::uint8_t* inputs)
    {
        trellis_.run(std::nullopt);
        const std::uint32_t end = trellis_.best_end();
        const std::int64_t lowest = trellis_.least_cost_to(end);
        for (std::uint32_t state = 0; state < states_; ++state)
            bounds_[state] =
                static_cast<std::int32_t>((trellis_.least_cost_to(state) - lowest) << 8 | state);
        best_.reset();
        rival_inputs_.resize(steps);
        if (trellis_.trace_back(end, end)) {
            bounds_[end] = tried;
            if (!keep_if_best(end, inputs))
                return false;
        }
        for (;;) {
            std::int32_t next = tried;
            for (const std::int32_t bound : bounds_)
                next = std::min(next, bound);
            if (next == tried || (best_ && lowest + (next >> 8) >= best_->most))
                return true;
            if (++passes_ > most_passes_)
                return false;
            stop_if_interrupted();
            const std::uint32_t state = next & 0xFF;
            bounds_[state] = tried;
            trellis_.run(state);
            if (best_ && trellis_.least_cost_to(state) >= best_->most)
                continue;
            if (!trellis_.trace_back(state, state) || !keep_if_best(state, inputs))
                return false;
        }
    }

    // For the traced word, which begins and ends in `state`. False if that cannot be told.
    bool keep_if_best(std::uint32_t state, std::uint8_t* inputs)
    {
        const std::optional<std::int64_t> most = trellis_.prove(false, rival_inputs_.data());
        if (!most)
            return false;
        if (!best_ || *most <= best_->least || trellis_.is_likelier(rival_inputs_.data(), inputs)) {
            best_ = {trellis_.least_cost_to(state), *most};
            std::copy(rival_inputs_.begin(), rival_inputs_.end(), inputs);
        }
        return true;
    }

    conv_mode mode_;
    std::uint32_t start_state_;
    std::int64_t states_;
    std::int64_t most_passes_;
    rounded_trellis trellis_;

    std::int64_t passes_ = 0;
    // Each state's bound, above the state in the lowest byte.
    std::vector<std::int32_t> bounds_;
    std::optional<word_cost> best_;
    std::vector<std::uint8_t> rival_inputs_;
};

} // namespace

std::unique_ptr<frame_algorithm> make_rounded_frames(const settings& options, conv_mode mode)
{
    return std::make_unique<rounded_frames>(options, mode);
}

} // namespace gr::mldecode::conv
