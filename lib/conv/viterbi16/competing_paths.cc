// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/viterbi16/competing_paths.h"

#include "conv/viterbi16/kernels.h"

#include <cmath>

namespace gr::mldecode::conv::viterbi16 {

competing_paths::competing_paths(const conv_code& code)
    : branches_(code), period_(code.period()), sent_per_period_(code.sent_per_period()),
      sent_indices_(std::size_t{period_} * branches_.outputs, -1), labels_(2 * branches_.states())
{
    for (int index = 0; index < sent_per_period_; ++index)
        sent_indices_[code.sent_places()[index]] = index;
    for (std::uint32_t reg = 0; reg < labels_.size(); ++reg)
        labels_[reg] = static_cast<std::uint8_t>(branches_.label(reg));
}

void competing_paths::begin(const frame& word, const survivors& pass, const traced_path& path)
{
    word_ = word;
    pass_ = pass;
    path_ = path;
    joinings_.clear();
    competitors_.clear();
}

void competing_paths::add_joining(step now, std::int64_t gap)
{
    joinings_.emplace_back(now, gap);
}

// If a path with several error events is likelier, so is one with only one of them.
competing_paths::competitor competing_paths::joining_at(step now, std::int64_t gap) const
{
    std::uint32_t state = 0;
    for (int age = 0; age < branches_.memory; ++age)
        state |= traced_input(now - age) << age;
    const competitor joined{now + 1, state, state, gap, 0};
    const int margin = margin_into(joined);
    return step_back(joined, margin >= 0, std::abs(margin));
}

void competing_paths::add_ending(std::uint32_t state, std::int64_t gap)
{
    competitors_.push_back({word_.steps, state, path_.end_state, gap, 0});
}

// Past a step for each of the frame's, the trellis in floats is quicker. Those are granted
// competitor by competitor, so that a frame of noise with hundreds of them gives up after a few.
bool competing_paths::all_lose()
{
    const step share = word_.steps / static_cast<step>(joinings_.size() + 1);
    step allowed = 128 + share;
    for (const auto& [now, gap] : joinings_) {
        competitors_.push_back(joining_at(now, gap));
        allowed += share;
        if (!waiting_ones_lose(allowed))
            return false;
    }
    return waiting_ones_lose(allowed);
}

// Follows each back to where it left the traced path. One that never did began elsewhere.
bool competing_paths::waiting_ones_lose(step& allowed)
{
    while (!competitors_.empty()) {
        competitor path = competitors_.back();
        competitors_.pop_back();
        while (path.time > 0 && path.state != path.traced_state) {
            if (--allowed < 0)
                return false;
            const int margin = margin_into(path);
            if (std::abs(margin) < path.gap)
                competitors_.push_back(step_back(path, margin >= 0, std::abs(margin)));
            path = step_back(path, margin < 0, 0);
        }
        if (path.state == path.traced_state && path.excess < 0)
            return false;
    }
    return true;
}

bool competing_paths::is_likelier(const frame& word, const std::uint8_t* inputs,
                                  const std::uint8_t* others) const
{
    const std::uint32_t mask = branches_.state_mask();
    double excess = 0;
    std::uint32_t reg = branches_.state_before(inputs + word.steps);
    std::uint32_t other = branches_.state_before(others + word.steps);
    for (step now = 0; now < word.steps; ++now) {
        reg = (reg & mask) << 1 | inputs[now];
        other = (other & mask) << 1 | others[now];
        excess += true_excess(word.soft, now, labels_[reg], labels_[other]);
    }
    return excess < 0;
}

std::uint32_t competing_paths::traced_input(step now) const
{
    if (now < 0)
        return path_.start_state >> (-1 - now) & 1U;
    const step age = word_.steps - 1 - now;
    return age < branches_.memory ? path_.end_state >> age & 1U : path_.inputs[now];
}

int competing_paths::margin_into(const competitor& path) const
{
    const step now = path.time - 1;
    const int memory = branches_.memory;
    std::uint32_t butterfly = path.state / 2;
    if (pass_.by_position)
        butterfly = position_of(butterfly, static_cast<int>(now) % steps_in_group(memory), memory);
    const std::int16_t* const symbols = pass_.symbols + now * branches_.outputs * pass_.stride;
    const auto metric = [&](std::uint32_t reg) {
        return least_branch_metric(labels_[reg], branches_.outputs, symbols, pass_.stride);
    };
    return pass_.differences[((now << (memory - 1)) + butterfly) * pass_.stride] +
           metric(path.state | 1U << memory) - metric(path.state);
}

competing_paths::competitor competing_paths::step_back(const competitor& path, bool forgotten,
                                                       std::int64_t used) const
{
    const step now = path.time - 1;
    const int memory = branches_.memory;
    const std::uint32_t reg = path.state | unsigned{forgotten} << memory;
    const std::uint32_t traced = path.traced_state | traced_input(now - memory) << memory;
    return {now, reg >> 1, traced >> 1, path.gap - used,
            path.excess + true_excess(word_.soft, now, labels_[reg], labels_[traced])};
}

// A label's true branch metric, less another's.
double competing_paths::true_excess(const float* soft, step now, unsigned label,
                                    unsigned other_label) const
{
    const step periods = static_cast<std::uint32_t>(now) / period_;
    const int* const indices = sent_indices_.data() + (now - periods * period_) * branches_.outputs;
    double excess = 0;
    for (int output = 0; output < branches_.outputs; ++output) {
        if (((label ^ other_label) >> output & 1U) == 0 || indices[output] < 0)
            continue;
        if (const float value = soft[periods * sent_per_period_ + indices[output]];
            !std::isnan(value))
            excess += label >> output & 1U ? -value : value;
    }
    return excess;
}

} // namespace gr::mldecode::conv::viterbi16
