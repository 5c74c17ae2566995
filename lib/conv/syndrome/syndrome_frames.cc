// SPDX-License-Identifier: GPL-3.0-or-later

// A clean terminated frame is read off its hard decisions. Certain soft bits of an idle encoder
// stand before and after it, so that the parity checks reach both its ends.
//
// The proof rests on syndrome_former::flip_weakest: where that makes every check hold, no word is
// likelier.

#include "conv/code/encoder.h"
#include "conv/syndrome/syndrome.h"
#include "conv/syndrome/syndrome_former.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace gr::mldecode::conv {
namespace {

constexpr int glance = 64;

// The soft bits under 0.3 of their level, which a clean signal hardly has.
int weak_in_glance(const float* soft)
{
    const float weak = 0.3F * measure_level(soft, glance).geometric_mean;
    int strong = 0;
    for (int i = 0; i < glance; ++i)
        strong += std::fabs(soft[i]) > weak;
    return glance - strong;
}

// Up to 6 dB, hardly any frame has so few weak soft bits. A longer one loses more by a vain try, so
// it gets more glances. The limits affect only speed: see the benchmark's frames at 3 and 10 dB.
bool looks_clean(const frame& word)
{
    const auto glances = static_cast<int>(std::min<std::size_t>(1 + word.length / 4096, 4));
    const float* soft = word.soft + (word.length - glance) / 2;
    int allowed = 1 + 2 * glances;
    for (int left = glances; left > 0 && allowed >= 0; --left, soft += glance)
        allowed -= weak_in_glance(soft);
    return allowed >= 0;
}

class syndrome_frames : public frame_algorithm
{
public:
    explicit syndrome_frames(conv_code code) : code_(std::move(code)) {}

    conv_result decode(const frame& word, std::uint8_t* inputs) override
    {
        if (word.length < glance || !looks_clean(word) || !prepare(word) || !former_)
            return {0, false};
        syndrome_former& former = *former_;
        std::copy_n(word.soft, word.length, soft_.begin() + code_.code_bits_in(lead_));
        const step steps = static_cast<step>(inputs_.size());
        const soft_view soft{soft_.data(), 0, static_cast<std::int64_t>(soft_.size()), steps};
        const step_range judged = former.check(soft, {0, steps});
        if (former.failures_in(judged) > 16 + word.steps / 16)
            return {0, false};
        former.flip_weakest(soft);
        if (former.failures_in(judged) > 0)
            return {0, false};

        std::uint8_t* const all = inputs_.data();
        former.read_inputs(judged, all + judged.first);
        const auto is_one = [](std::uint8_t bit) { return bit != 0; };
        if (std::any_of(all + judged.first, all + lead_, is_one) ||
            std::any_of(all + lead_ + word.bits, all + judged.end, is_one))
            return {0, false};
        std::copy_n(all + lead_, word.steps, inputs);
        return {word.steps, true};
    }

private:
    // False if the code has no parity relations.
    bool prepare(const frame& word)
    {
        if (length_ == 0)
            if (auto relations = find_parity_relations(code_))
                former_.emplace(code_, std::move(*relations));
        if (std::exchange(length_, word.length) == word.length || !former_)
            return former_.has_value();

        lead_ = 2 * former_->reach() + step{code_.k()} * code_.period();
        inputs_.assign(word.steps + 2 * lead_, 0);
        const auto steps = static_cast<step>(inputs_.size());
        std::vector<std::uint8_t> idle(code_.code_bits_in(steps));
        encode_from(code_, 0, 0, inputs_.data(), steps, idle.data());
        soft_.resize(idle.size());
        constexpr float certain = std::numeric_limits<float>::infinity();
        std::transform(idle.begin(), idle.end(), soft_.begin(),
                       [](std::uint8_t bit) { return bit ? certain : -certain; });
        return true;
    }

    conv_code code_;
    std::optional<syndrome_former> former_;
    std::size_t length_ = 0;
    step lead_ = 0; // whole periods
    std::vector<float> soft_;
    std::vector<std::uint8_t> inputs_;
};

} // namespace

std::unique_ptr<frame_algorithm> make_syndrome_frames(const settings& options)
{
    return std::make_unique<syndrome_frames>(options.code);
}

} // namespace gr::mldecode::conv
