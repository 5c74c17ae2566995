// SPDX-License-Identifier: GPL-3.0-or-later

// Best-first search over a whole word.
//
// The lazy search works on the soft bits as they are, so a heap stands in for its bucket ring, and
// its first complete path is the most likely one. For a tail-biting word, paths begin in every
// state at once, and each remembers where, so that it can be led back there.

#include "conv/sequential/sequential.h"
#include "conv/sequential/stack_algorithm.h"
#include "soft/clip.h"

namespace gr::mldecode::conv {
namespace {

// Nodes that a word gets beyond the default for each step: a short word has few steps to save from.
constexpr std::int64_t default_grant = 1 << 19;

class search_frames : public frame_algorithm
{
public:
    search_frames(const settings& options, conv_mode mode, const attempt& search)
        : code_(options.code), branches_(options.branches), mode_(mode), method_(search.how),
          start_state_(options.start_state.value_or(0)),
          limits_{search.max_work.value_or(options.max_work), 0, 0, search.gives_up,
                  search.max_work || options.max_work_given ? 0 : default_grant},
          reader_(code_, options.rate, typical_search_symbol, no_clip), fano_(code_.rate())
    {
    }

    conv_result decode(const frame& word, std::uint8_t* inputs) override
    {
        if (!search_ || limits_.capacity <= word.steps) {
            limits_.traceback = limits_.capacity = word.steps + 1;
            search_.emplace(branches_, limits_, shadow_heap());
        }
        auto& search = *search_;
        search.restart(0);
        if (mode_ != conv_mode::tailbiting)
            search.seed(start_state_, 0);
        else
            for (std::uint32_t state = 0; state < branches_.states(); ++state)
                if (can_bite_tail(branches_, state, word.steps))
                    search.seed(state << code_.k() | state, 0);

        const auto leads_to_the_end = [this, &word](const shadow& from, unsigned input) {
            const step age = word.steps - 1 - from.time;
            if (mode_ == conv_mode::truncated || age >= branches_.memory)
                return true;
            const std::uint32_t end =
                mode_ == conv_mode::terminated ? start_state_ : from.node >> code_.k();
            return input == (end >> age & 1U);
        };

        bool complete = false;
        if (method_ == method::lazy) {
            depuncture(code_, word, exact_);
            const auto metric = discrepancy_metric::on(exact_.data(), 0, branches_.outputs);
            complete = search.advance_to(word.steps, metric, leads_to_the_end);
        } else {
            reader_.read({word.soft, 0, static_cast<std::int64_t>(word.length), word.steps},
                         {0, word.steps}, quantised_);
            const auto metric = fano_.on(quantised_.symbols.data(), 0, branches_.outputs);
            complete = search.advance_to(word.steps, metric, leads_to_the_end);
        }
        if (complete || !limits_.gives_up)
            search.trace_back(0, inputs);
        return {search.take_work(), complete && method_ == method::lazy};
    }

private:
    conv_code code_;
    trellis branches_;
    conv_mode mode_;
    method method_;
    std::uint32_t start_state_;
    search_limits limits_;
    span_reader reader_;
    fano_metric fano_;

    std::optional<best_first_search<shadow_heap>> search_;
    std::vector<float> exact_;
    span quantised_;
};

} // namespace

std::unique_ptr<frame_algorithm> make_search_frames(const settings& options, conv_mode mode,
                                                    const attempt& search)
{
    if (search.how == method::beam)
        return make_beam_frames(options);
    return std::make_unique<search_frames>(options, mode, search);
}

} // namespace gr::mldecode::conv
