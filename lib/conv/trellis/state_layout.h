// SPDX-License-Identifier: GPL-3.0-or-later

// Where the vector kernels keep each state's path metric.
//
// Input t stays in bit t % memory of a state's position for as long as it is remembered, and input
// t + memory takes its place. A step so pairs each position with the one that differs in that bit
// (the step's phase), and metrics need one swap instead of a shuffle. A survivor either stays at
// its position or crosses over from the partner, which is its decision bit; on a tie it stays.
//
// A round is one step of each phase. Between rounds, a position spells the last round's inputs.
#pragma once

#include "conv/code/trellis.h"

namespace gr::mldecode::conv {

// The state at `position` once `steps` steps are done.
[[gnu::always_inline]] constexpr std::uint32_t state_at(std::uint32_t position, step steps,
                                                        int memory)
{
    std::uint32_t state = 0;
#pragma GCC unroll 16
    for (int age = 0; age < memory; ++age)
        state |= (position >> (steps + memory - 1 - age) % memory & 1U) << age;
    return state;
}

// The mapping is its own inverse.
inline std::uint32_t position_of(std::uint32_t state, step steps, int memory)
{
    return state_at(state, steps, memory);
}

// The branch that reaches `position` in a step of this phase.
[[gnu::always_inline]] constexpr std::uint32_t register_into(std::uint32_t position, int phase,
                                                             bool crossing, int memory)
{
    const std::uint32_t forgotten = (position >> phase & 1U) ^ unsigned { crossing };
    return state_at(position, phase + 1, memory) | forgotten << memory;
}

} // namespace gr::mldecode::conv
