// SPDX-License-Identifier: GPL-3.0-or-later

// Encodes a stretch at a time: a code bit stream is the sum of delayed copies of the input, which
// the compiler turns into vector code.

#include "conv/code/encoder.h"
#include "common/interruption.h"
#include "conv/code/feedback.h"

#include <algorithm>
#include <stdexcept>
#include <type_traits>

namespace gr::mldecode {
namespace conv {

constexpr step stretch = 512;

namespace {

// A stride that is known when compiling makes vector code of this too.
template <class Stride>
void interleave(const std::uint8_t* __restrict streams, Stride outputs, step count,
                std::uint8_t* __restrict code_bits)
{
    for (step i = 0; i < count; ++i)
        for (int output = 0; output < outputs; ++output)
            code_bits[i * outputs + output] = streams[output * stretch + i];
}

} // namespace

void encode_unpunctured(const trellis& code, const std::uint8_t* bits, step steps,
                        std::uint8_t* code_bits)
{
    const int outputs = code.outputs;
    std::array<std::uint8_t, stretch * most_outputs> streams;
    for (step done = 0; done < steps; done += stretch) {
        const step count = std::min(stretch, steps - done);
        for (int output = 0; output < outputs; ++output) {
            std::uint8_t* const sum = streams.data() + output * stretch;
            std::fill_n(sum, count, code.inverted >> output & 1U);
            for (std::uint32_t taps = code.taps[output]; taps; taps &= taps - 1) {
                const std::uint8_t* delayed = bits + done - __builtin_ctz(taps);
                for (step i = 0; i < count; ++i)
                    sum[i] ^= delayed[i];
            }
        }
        if (outputs == 2)
            interleave(streams.data(), std::integral_constant<int, 2>(), count,
                       code_bits + 2 * done);
        else
            interleave(streams.data(), outputs, count, code_bits + outputs * done);
    }
}

std::uint32_t encode_from(const conv_code& code, std::uint32_t state, step first,
                          const std::uint8_t* bits, step steps, std::uint8_t* code_bits)
{
    const trellis branches(code);
    std::array<std::uint8_t, 32 + stretch> with_history;
    std::array<std::uint8_t, stretch * most_outputs> all;
    std::uint8_t* const inputs = with_history.data() + 32;
    for (step done = 0; done < steps; done += stretch) {
        const step count = std::min(stretch, steps - done);
        stop_if_interrupted();
        branches.write_state_before(state, inputs);
        for (step i = 0; i < count; ++i)
            inputs[i] = bits[done + i] & 1U;
        if (code.recursive())
            feed_back(code.feedback(), state, inputs, count);
        std::uint8_t* out = code_bits + code.code_bits_in(first + done) - code.code_bits_in(first);
        encode_unpunctured(branches, inputs, count, code.punctured() ? all.data() : out);
        if (code.punctured())
            for_each_sent(code, first + done, count,
                          [&](step sent, step place) { out[sent] = all[place]; });
        state = branches.state_before(inputs + count);
    }
    return state;
}

std::uint32_t checked_state(const conv_code& code, std::int64_t state)
{
    const std::uint32_t last = trellis(code).state_mask();
    if (state < 0 || state > last)
        throw std::invalid_argument("start_state is " + std::to_string(state) +
                                    ", but this code's states are 0 to " + std::to_string(last));
    return static_cast<std::uint32_t>(state);
}

} // namespace conv

void conv_code::encode(const std::uint8_t* bits, std::size_t count, conv_mode mode,
                       std::uint8_t* code_bits, std::uint32_t start_state) const
{
    const conv::trellis branches(*this);
    std::uint32_t state = conv::checked_state(*this, start_state);
    if (mode == conv_mode::tailbiting)
        state = conv::circulation_state(*this, bits, count);
    state = conv::encode_from(*this, state, 0, bits, count, code_bits);
    if (mode == conv_mode::terminated) {
        std::array<std::uint8_t, 32> tail;
        branches.write_state_before(start_state, tail.data() + branches.memory);
        if (recursive())
            conv::undo_feedback(*this, state, tail.data(), branches.memory);
        conv::encode_from(*this, state, count, tail.data(), branches.memory,
                          code_bits + code_bits_in(count));
    }
}

} // namespace gr::mldecode
