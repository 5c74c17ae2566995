// SPDX-License-Identifier: GPL-3.0-or-later

// The most likely word, by Viterbi's algorithm on floats.

#include "common/interruption.h"
#include "conv/trellis/tailbiting.h"
#include "conv/viterbi/viterbi.h"

#include <algorithm>

namespace gr::mldecode::conv {
namespace {

constexpr float no_path = unreachable<float>;
constexpr std::int64_t most_segment_bytes = 16 << 20;
// The sweep's copy of a step's symbols, or their branch metrics, take no more.
constexpr std::int64_t bytes_of_a_step = 32;

class viterbi_frames : public frame_algorithm
{
public:
    viterbi_frames(const settings& options, conv_mode mode)
        : code_(options.code), branches_(options.branches), mode_(mode),
          start_state_(options.start_state.value_or(0)), most_passes_(most_passes(options)),
          viterbi_(branches_), states_(std::int64_t{1} << viterbi_.memory()),
          segment_(most_segment_bytes / (8 * decision_words(viterbi_.memory()) + bytes_of_a_step) /
                   viterbi_.memory() * viterbi_.memory())
    {
    }

    conv_result decode(const frame& word, std::uint8_t* inputs) override
    {
        depuncture(code_, word, symbols_);
        steps_ = word.steps;
        passes_ = 0;
        bool certified = true;
        if (mode_ == conv_mode::tailbiting) {
            certified = decode_tailbiting(inputs);
        } else {
            run(start_state_, no_path);
            trace_back(mode_ == conv_mode::terminated ? best_position_of(start_state_)
                                                      : viterbi_.best_position(),
                       inputs);
        }
        return {passes_ * steps_ * branches_.states(), certified};
    }

private:
    // A long word's decisions would not fit, so the metrics are saved between segments, and
    // trace_back() runs each segment again.
    void run(std::uint32_t start_state, float others)
    {
        ++passes_;
        viterbi_.start(start_state, others);
        checkpoints_.clear();
        removed_ = 0;
        for (step first = 0; first < steps_; first += segment_) {
            if (first + segment_ < steps_)
                checkpoints_.insert(checkpoints_.end(), viterbi_.metrics(),
                                    viterbi_.metrics() + states_);
            removed_ += advance_from(first);
        }
    }

    double advance_from(step first)
    {
        stop_if_interrupted();
        return viterbi_.advance(symbols_.data() + first * branches_.outputs,
                                std::min(segment_, steps_ - first));
    }

    // Returns the state in which the path began.
    std::uint32_t trace_back(std::uint32_t position, std::uint8_t* inputs)
    {
        for (step index = (steps_ - 1) / segment_; index >= 0; --index) {
            if ((index + 1) * segment_ < steps_) {
                std::copy_n(checkpoints_.begin() + index * states_, states_, viterbi_.metrics());
                advance_from(index * segment_);
            }
            position = viterbi_.trace_back(position, inputs + index * segment_);
        }
        return state_at(position, 0, viterbi_.memory()) & branches_.state_mask();
    }

    // The kernel's trellis may have more memory than the code, and so several positions for a
    // state.
    std::uint32_t best_position_of(std::uint32_t state)
    {
        const int memory = viterbi_.memory();
        std::uint32_t best = position_of(state, steps_, memory);
        for (std::int64_t longer = state + branches_.states(); longer < states_;
             longer += branches_.states()) {
            const std::uint32_t position = position_of(longer, steps_, memory);
            if (viterbi_.metrics()[position] < viterbi_.metrics()[best])
                best = position;
        }
        return best;
    }

    float metric_at(std::uint32_t state) { return viterbi_.metrics()[best_position_of(state)]; }

    // Most words need only the first pass, whose best path already bites its tail.
    bool decode_tailbiting(std::uint8_t* inputs)
    {
        run(0, 0);
        free_metrics_.assign(viterbi_.metrics(), viterbi_.metrics() + states_);
        const std::uint32_t end = viterbi_.best_position();
        if (trace_back(end, inputs) ==
            (state_at(end, steps_, viterbi_.memory()) & branches_.state_mask()))
            return true;

        std::copy(free_metrics_.begin(), free_metrics_.end(), viterbi_.metrics());
        starts_.begin(branches_.states(), removed_, [&](std::uint32_t state) {
            return can_bite_tail(branches_, state, steps_) ? metric_at(state) : no_path;
        });
        double least = no_path;
        while (const auto state = starts_.next(least)) {
            if (passes_ >= most_passes_)
                return false;
            run(*state, no_path);
            if (const double metric = removed_ + metric_at(*state); metric < least) {
                least = metric;
                trace_back(best_position_of(*state), inputs);
            }
        }
        return true;
    }

    conv_code code_;
    trellis branches_;
    conv_mode mode_;
    std::uint32_t start_state_;
    std::int64_t most_passes_;
    general_viterbi<float> viterbi_;
    std::int64_t states_;
    step segment_;

    std::vector<float> symbols_;
    step steps_ = 0;
    std::int64_t passes_ = 0;
    double removed_ = 0;
    std::vector<float> checkpoints_;
    std::vector<float> free_metrics_;
    tailbiting_search<float> starts_;
};

} // namespace

std::unique_ptr<frame_algorithm> make_viterbi_frames(const settings& options, conv_mode mode)
{
    return std::make_unique<viterbi_frames>(options, mode);
}

} // namespace gr::mldecode::conv
