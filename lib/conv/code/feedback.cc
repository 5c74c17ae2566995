// SPDX-License-Identifier: GPL-3.0-or-later

// The circulation state is that of Weiss, Bettstetter and Riedel, "Code Construction and Decoding
// of Parallel Concatenated Tail-Biting Codes".

#include "conv/code/feedback.h"

#include <algorithm>
#include <optional>
#include <stdexcept>

namespace gr::mldecode::conv {
namespace {

// Over GF(2): the image of each bit of a state.
using matrix = std::array<std::uint32_t, 32>;

std::uint32_t times(const matrix& map, std::uint32_t state)
{
    std::uint32_t image = 0;
    for (; state; state &= state - 1)
        image ^= map[__builtin_ctz(state)];
    return image;
}

std::uint32_t shifted(std::uint32_t feedback, std::uint32_t state, unsigned bit)
{
    return state << 1 | ((bit ^ __builtin_parity(state << 1 & feedback)) & 1U);
}

// As a state. A word shorter than the memory wraps round more than once.
std::uint32_t last_inputs(const conv_code& code, const std::uint8_t* bits, step count)
{
    std::uint32_t state = 0;
    for (int age = 0; count > 0 && age < code.k() - 1; ++age)
        state |= (bits[count - 1 - age % count] & 1U) << age;
    return state;
}

// Solves state = drift(state) + `from_zero`, where drift is what `count` zeros do to a state.
std::optional<std::uint32_t> fixed_state(const conv_code& code, step count, std::uint32_t from_zero)
{
    const trellis branches(code);
    const int memory = branches.memory;
    matrix power{};
    matrix drift{};
    for (int age = 0; age < memory; ++age) {
        power[age] = shifted(code.feedback(), 1U << age, 0) & branches.state_mask();
        drift[age] = 1U << age;
    }
    for (; count > 0; count /= 2) {
        const matrix factor = power;
        for (int age = 0; age < memory; ++age) {
            drift[age] = count % 2 ? times(factor, drift[age]) : drift[age];
            power[age] = times(factor, factor[age]);
        }
    }

    // Each row holds an image above the state that has it.
    std::array<std::uint64_t, 32> rows{};
    std::uint64_t rest = std::uint64_t{from_zero} << 32;
    for (int age = 0; age < memory; ++age) {
        std::uint64_t row = std::uint64_t{drift[age] ^ 1U << age} << 32 | 1U << age;
        for (int earlier = 0; earlier < age; ++earlier)
            row = std::min(row, row ^ rows[earlier]);
        if (row >> 32 == 0)
            return std::nullopt;
        rows[age] = row;
        rest = std::min(rest, rest ^ row);
    }
    return static_cast<std::uint32_t>(rest);
}

} // namespace

void feed_back(std::uint32_t feedback, std::uint32_t state, std::uint8_t* bits, step count)
{
    for (step i = 0; i < count; ++i) {
        state = shifted(feedback, state, bits[i]);
        bits[i] = state & 1U;
    }
}

std::uint32_t undo_feedback(const conv_code& code, std::uint32_t state, std::uint8_t* bits,
                            step count)
{
    constexpr step stretch = 1024;
    const trellis branches(code);
    std::array<std::uint8_t, 32 + stretch> with_history;
    std::uint8_t* const inputs = with_history.data() + 32;
    for (step done = 0; done < count; done += stretch) {
        const step size = std::min(stretch, count - done);
        branches.write_state_before(state, inputs);
        std::copy_n(bits + done, size, inputs);
        for (std::uint32_t taps = code.feedback() & ~1U; taps; taps &= taps - 1) {
            const std::uint8_t* const delayed = inputs - __builtin_ctz(taps);
            for (step i = 0; i < size; ++i)
                bits[done + i] ^= delayed[i];
        }
        state = branches.state_before(inputs + size);
    }
    return state;
}

void undo_feedback_in_word(const conv_code& code, conv_mode mode, std::uint32_t start_state,
                           std::uint8_t* bits, step count)
{
    if (!code.recursive() || count == 0)
        return;
    if (mode == conv_mode::tailbiting)
        start_state = last_inputs(code, bits, count);
    undo_feedback(code, start_state, bits, count);
}

std::vector<std::uint64_t> syndromes_of_inputs(const conv_code& code, conv_mode mode,
                                               const std::vector<std::uint64_t>& of_bits)
{
    const std::size_t count = of_bits.size();
    std::vector<std::uint64_t> of_inputs(count);
    for (std::uint32_t taps = code.feedback(); taps; taps &= taps - 1)
        for (std::size_t input = 0, bit = __builtin_ctz(taps); input < count; ++input, ++bit)
            if (bit < count || mode == conv_mode::tailbiting)
                of_inputs[input] ^= of_bits[bit % count];
    return of_inputs;
}

bool can_circulate(const conv_code& code, step count)
{
    return !code.recursive() || count == 0 || fixed_state(code, count, 0);
}

void check_circulation(const conv_code& code, step count)
{
    if (can_circulate(code, count))
        return;
    std::string advice = "with an even number of feedback taps, no length has one";
    if (__builtin_parity(code.feedback())) {
        step next = count + 1;
        while (!can_circulate(code, next))
            ++next;
        advice = "the next length that has one is " + std::to_string(next);
    }
    throw std::invalid_argument("a tail-biting word of " + std::to_string(count) +
                                " bits has no circulation state in this recursive code; " + advice);
}

std::uint32_t circulation_state(const conv_code& code, const std::uint8_t* bits, step count)
{
    if (!code.recursive())
        return last_inputs(code, bits, count);
    check_circulation(code, count);
    std::uint32_t state = 0;
    for (step i = 0; i < count; ++i)
        state = shifted(code.feedback(), state, bits[i]);
    return fixed_state(code, count, state & trellis(code).state_mask()).value_or(0);
}

} // namespace gr::mldecode::conv
