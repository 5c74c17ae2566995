// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/viterbi16/ml_proof.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::conv::viterbi16 {

ml_proof::ml_proof(const settings& options, conv_mode mode)
    : mode_(mode), states_(options.branches.states()), most_passes_(most_passes(options))
{
    if (mode != conv_mode::tailbiting)
        first_start_state_ = options.start_state.value_or(0);
}

void ml_proof::begin(const frame& word, float gain, std::uint8_t* bits)
{
    word_ = word;
    gain_ = gain;
    rounds_exactly_.reset();
    bits_ = bits;
    start_state_ = first_start_state_;
    passes_ = 1;
    best_.reset();
    inputs_.resize(word.steps + slack);
}

ml_proof::verdict ml_proof::judge(pass& done, const ending& end, competing_paths& competitors)
{
    const std::uint32_t last = end_state().value_or(end.best_state());
    const traced_path path{start_state_.value_or(last), inputs_.data(), last};
    if (!start_state_) {
        starts_.begin(states_, static_cast<double>(end.removed),
                      [metrics = end.metrics](std::size_t position) { return metrics[position]; });
        if (!done.trace_back(last, last))
            return choose_next_state(end);
        starts_.rule_out(end.best_position);
    } else if (best_ && end.least_metric_to(last) >= best_->most) {
        return choose_next_state(end);
    } else if (!done.trace_back(path.start_state, last)) {
        return verdict::unproven;
    }
    if (!keep_if_best(done, end, competitors, path))
        return verdict::unproven;
    return mode_ == conv_mode::tailbiting ? choose_next_state(end) : verdict::proven;
}

// Where nothing is rounded, paths often tie, and none of those is a competitor.
std::int64_t ml_proof::most_metric(const path_audit& audit)
{
    if (!rounds_exactly_)
        rounds_exactly_ = rounds_exactly(word_.soft, word_.length, gain_);
    // One more stands for all soft bits so small that scaling made them 0.
    return *rounds_exactly_ ? audit.metric - audit.contradictions : audit.metric + 1;
}

// False unless it can prove that no path between the same states is likelier than the traced one,
// or in a truncated word none from the same state.
bool ml_proof::keep_if_best(pass& done, const ending& end, competing_paths& competitors,
                            const traced_path& path)
{
    const path_audit audit = done.audit(inputs_.data());
    const word_metric metric{end.least_metric_to(path.end_state), most_metric(audit)};
    const std::int64_t gap = metric.most - metric.least;
    if (audit.largest_branch == saturated || gap >= saturated)
        return false;

    const bool any_end = mode_ == conv_mode::truncated;
    if (audit.least_margin < gap || any_end) {
        competitors.begin(word_, done.all_survivors(), path);
        if (audit.least_margin < gap)
            done.add_joining(competitors, static_cast<int>(gap));
        for (std::uint32_t state = 0; any_end && state < states_; ++state)
            if (const std::int64_t left = metric.most - end.least_metric_to(state);
                state != path.end_state && left > 0)
                competitors.add_ending(state, left);
        if (!competitors.all_lose())
            return false;
    }
    if (!best_ || metric.most <= best_->least ||
        competitors.is_likelier(word_, inputs_.data(), bits_)) {
        best_ = metric;
        std::copy_n(inputs_.begin(), word_.bits, bits_);
    }
    return true;
}

ml_proof::verdict ml_proof::choose_next_state(const ending& end)
{
    const auto position = starts_.next(best_ ? static_cast<double>(best_->most) : HUGE_VAL);
    if (!position)
        return verdict::proven;
    if (++passes_ > most_passes_)
        return verdict::unproven;
    start_state_ = end.state_at[*position];
    return verdict::needs_pass;
}

} // namespace gr::mldecode::conv::viterbi16
