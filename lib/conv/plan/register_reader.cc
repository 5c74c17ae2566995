// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/plan/register_reader.h"

#include "conv/code/catastrophic.h"
#include "conv/code/encoder.h"
#include "conv/code/feedback.h"

#include <cmath>
#include <stdexcept>

namespace gr::mldecode::conv {
namespace {

// All states up to K=9.
constexpr std::size_t most_candidates = 256;

// The first steps of a burst, whose inputs are known.
class burst_opening
{
public:
    burst_opening(const settings& options, const soft_view& soft, const std::uint8_t* inputs,
                  step count)
        : code_(options.branches), inputs_(inputs), count_(count), symbols_(count * code_.outputs)
    {
        std::vector<double> sizes;
        for_each_sent(options.code, 0, count, [&](step sent, step place) {
            if (sent < soft.end && std::fabs(soft.at(sent)[0]) > 0) {
                symbols_[place] = std::clamp<double>(soft.at(sent)[0], -1e60, 1e60);
                sizes.push_back(std::fabs(symbols_[place]));
            }
        });
        if (sizes.empty())
            return;
        std::sort(sizes.begin(), sizes.end());
        const double median = sizes[sizes.size() / 2];
        const double spread = sizes[sizes.size() * 3 / 4] - sizes[sizes.size() / 4];
        // Eight variances over the amplitude, as the windows ask; a clean signal overrules at once.
        doubt_ = std::max(median / 2, 4.4 * spread * spread / median);
    }

    // How much better than an expected state another one must fit.
    double doubt() const { return doubt_; }

    double metric_from(std::uint32_t state) const
    {
        double metric = 0;
        for (int index = 0; index < code_.memory; ++index)
            metric += branch_metric(index, state);
        return metric;
    }

    // Going backwards, each step sees one more bit of the state.
    std::uint32_t best_state() const
    {
        std::vector<std::pair<double, std::uint32_t>> best{{0, 0}};
        for (int age = 0; age < code_.memory; ++age) {
            for (std::size_t i = 0, size = best.size(); i < size; ++i)
                best.emplace_back(best[i].first, best[i].second | 1U << age);
            for (auto& [metric, state] : best)
                metric += branch_metric(code_.memory - 1 - age, state);
            std::sort(best.begin(), best.end());
            best.resize(std::min(best.size(), most_candidates));
        }
        return best.front().second;
    }

private:
    double branch_metric(step index, std::uint32_t state) const
    {
        if (index >= count_)
            return 0;
        for (step i = 0; i <= index; ++i)
            state = state << 1 | inputs_[i];
        const unsigned label = code_.label(state);
        double metric = 0;
        for (int output = 0; output < code_.outputs; ++output) {
            const double symbol = symbols_[index * code_.outputs + output];
            metric += std::max(label >> output & 1U ? -symbol : symbol, 0.0);
        }
        return metric;
    }

    trellis code_;
    const std::uint8_t* inputs_;
    step count_;
    std::vector<double> symbols_;
    double doubt_ = 0;
};

} // namespace

bool register_is_ambiguous(const settings& options)
{
    return options.definition.recursive() && has_silent_path(options.code);
}

void check_register(const settings& options, conv_mode mode)
{
    if ((mode == conv_mode::streaming || !options.may_run_full) && register_is_ambiguous(options))
        throw std::invalid_argument(
            "the code bits of this recursive code do not tell its state, as without feedback it "
            "would be catastrophic; decode it in frames on the full trellis, or with soft output");
}

register_reader::register_reader(const settings& options) : options_(options)
{
    check_register(options, conv_mode::streaming);
}

void register_reader::begin(const soft_view& soft, const std::uint8_t* inputs, step count)
{
    const burst_opening first(options_, soft, inputs, std::min(count, opening));
    state_ = options_.start_state.value_or(0);
    if (soft.continues_from && first.metric_from(*soft.continues_from) < first.metric_from(state_))
        state_ = *soft.continues_from;
    if (options_.start_state)
        return;
    const std::uint32_t best = first.best_state();
    if (first.metric_from(best) + first.doubt() < first.metric_from(state_))
        state_ = best;
}

void register_reader::read(std::uint8_t* bits, step count)
{
    state_ = undo_feedback(options_.definition, state_, bits, count);
}

} // namespace gr::mldecode::conv
