// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/bcjr/max_log.h"

#include "common/interruption.h"
#include "soft/clip.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::mldecode::conv {
namespace {

// Alpha and beta each span the symbols of at most three and a half rounds, so with up to this many
// in a round, their sums stay below 7 * 32 * 128 and never saturate.
constexpr int most_bytes_in_a_round = 32;

} // namespace

max_log::max_log(const settings& options)
    : code_(options.branches), start_state_(options.start_state), sweep_(options, "soft output")
{
    if (options.definition.recursive())
        recursive_.emplace(options.definition);
    else if (options.frame_clip == no_clip &&
             std::max(code_.memory, 4) * code_.outputs <= most_bytes_in_a_round)
        byte_sweep_.emplace(code_);
}

void max_log::load(const frame& word)
{
    unit_ = sweep_.load(word, word_sweep::sums::exact);
    llrs_.resize(sweep_.rounds() * sweep_.memory());
    recursive_word_ = {sweep_.symbols().data(), word.steps, nullptr, word.bits};
}

void max_log::pin_end(std::uint32_t state)
{
    sweep_.pin_end(state);
    recursive_word_.end = state;
}

void max_log::decode_word(const frame& word, conv_mode mode, const std::uint8_t* known, float* out)
{
    if (word.bits == 0)
        return;
    load(word);
    // With feedback, a known bit tells nothing of the register by itself.
    if (recursive_)
        recursive_word_.known = std::exchange(known, nullptr);
    for (step bit = 0; known && bit < word.bits; ++bit)
        if (known[bit] < 2)
            sweep_.pin(bit, known[bit]);
    if (mode == conv_mode::terminated)
        pin_end(start_state_.value_or(0));

    if (mode == conv_mode::tailbiting)
        find_tailbiting_llrs(word.steps, known);
    else
        find_llrs(mode == conv_mode::streaming ? start_state_ : start_state_.value_or(0),
                  {0, word.bits});
    write({0, word.bits}, out);
}

void max_log::decode_window(const float* symbols, step steps, std::optional<std::uint32_t> start,
                            step_range wanted, float* out)
{
    load({symbols, static_cast<std::size_t>(steps * code_.outputs), steps, steps});
    find_llrs(start, wanted);
    write(wanted, out);
}

void max_log::decode_window(const std::int8_t* symbols, step steps,
                            std::optional<std::uint32_t> start, step_range wanted, float* out)
{
    if (start || !byte_sweep_) {
        widened_.assign(symbols, symbols + steps * code_.outputs);
        decode_window(widened_.data(), steps, start, wanted, out);
        return;
    }
    byte_sweep_->load(symbols, steps);
    llrs_.resize(byte_sweep_->rounds() * byte_sweep_->memory());
    in_integers_.run(*byte_sweep_, {}, wanted, llrs_.data());
    std::copy_n(llrs_.begin() + wanted.first, wanted.size(), out);
}

double max_log::find_llrs(std::optional<std::uint32_t> start, step_range wanted)
{
    return recursive_ ? recursive_->run(recursive_word_, start, wanted, llrs_.data())
                      : in_floats_.run(sweep_, start, wanted, llrs_.data());
}

// A start state is needless once its bound is above the best competing path of every bit.
void max_log::find_tailbiting_llrs(step steps, const std::uint8_t* known)
{
    sweep_.bound_start_states(start_states_);
    for (std::uint32_t state = 0; known && state < code_.states(); ++state)
        for (int age = 0; age < std::min<step>(code_.memory, steps); ++age)
            if (known[steps - 1 - age] == (~state >> age & 1U))
                start_states_.rule_out(state);

    std::vector<double> with_zero(steps, no_path);
    std::vector<double> with_one(steps, no_path);
    double worst_competitor = no_path;
    while (const auto state = start_states_.next(worst_competitor)) {
        stop_if_interrupted();
        pin_end(*state);
        const double best = find_llrs(*state, {0, steps});
        if (best == no_path)
            continue;
        worst_competitor = 0;
        for (step bit = 0; bit < steps; ++bit) {
            with_zero[bit] = std::min(with_zero[bit], best + std::max(llrs_[bit], 0.0F));
            with_one[bit] = std::min(with_one[bit], best + std::max(-llrs_[bit], 0.0F));
            worst_competitor = std::max(worst_competitor, std::max(with_zero[bit], with_one[bit]));
        }
    }
    for (step bit = 0; bit < steps; ++bit)
        llrs_[bit] = static_cast<float>(with_zero[bit] - with_one[bit]);
}

void max_log::write(step_range wanted, float* out) const
{
    const auto unit = static_cast<float>(unit_);
    std::transform(
        llrs_.begin() + wanted.first, llrs_.begin() + wanted.end, out,
        [unit](float llr) { return llr * (std::fabs(llr) < certain_metric ? unit : no_path); });
}

} // namespace gr::mldecode::conv
