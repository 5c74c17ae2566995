// SPDX-License-Identifier: GPL-3.0-or-later

// Where one_frame keeps each state's metric.
//
// A position's top bit is the state's oldest, so a butterfly takes one position from each half of
// the metrics. The other bits are a queue, which interleaving the butterfly's results moves on.
//
// Vectors interleave only within blocks of eight. So the one or two bits that select among
// neighbouring blocks are held: each keeps an input while that ages, and once in a group of steps
// hands it to the top bit, for the newest. Between whole vectors, that costs nothing. A step's
// phase is its place in its group.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace gr::mldecode::conv::viterbi16 {

constexpr int bits_in_block = 3;

constexpr int held_bits(int memory)
{
    return std::min(memory - 1 - bits_in_block, 2);
}

constexpr int steps_in_group(int memory)
{
    return held_bits(memory) > 0 ? memory - 1 : memory;
}

// Of the input in a held bit, before a step of this phase.
constexpr int held_age(int held, int phase, int memory)
{
    const int age = phase + held;
    return age < steps_in_group(memory) ? age : 0;
}

// Before a step of this phase.
constexpr std::uint32_t position_of(std::uint32_t state, int phase, int memory)
{
    const int count = held_bits(memory);
    std::uint32_t held = 0;
    std::uint32_t ages = 0;
    for (int index = 0; index < count; ++index) {
        held |= (state >> held_age(index, phase, memory) & 1U) << index;
        ages |= 1U << held_age(index, phase, memory);
    }
    std::uint32_t queue = state;
    for (; ages; ages = (ages & (ages - 1)) >> 1) {
        const std::uint32_t younger = (ages & -ages) - 1;
        queue = (queue & younger) | (queue >> 1 & ~younger);
    }
    return (queue >> bits_in_block << count | held) << bits_in_block |
           queue % (1U << bits_in_block);
}

// A state, as tracing back wants it: the butterfly that led there, the input, and the label of the
// branch that forgets a 0. The other branch has the inverse label.
using node = std::uint16_t;
constexpr int input_bit = 8;
constexpr int first_label_bit = 9;

constexpr node make_node(std::uint32_t butterfly, unsigned input, unsigned label)
{
    return static_cast<node>(butterfly | input << input_bit | label << first_label_bit);
}

constexpr std::size_t butterfly_of(std::size_t at)
{
    return at & 0xFFU;
}

constexpr std::size_t label_of(std::size_t at)
{
    return at >> first_label_bit;
}

} // namespace gr::mldecode::conv::viterbi16
