// SPDX-License-Identifier: GPL-3.0-or-later

// The branches of a code's trellis.
//
// A state is the last `memory` inputs, newest in bit 0. A register is a state and the input before
// them, so it names a branch: it leads from register >> 1 to register & state_mask(). A label holds
// a branch's code bits, that of polynomial j in bit j.
#pragma once

#include <gnuradio/mldecode/conv_code.h>

#include <array>
#include <cstdint>
#include <cstdlib>

namespace gr::mldecode::conv {

using step = std::int64_t;
constexpr int most_outputs = 8;

inline std::uint32_t reverse_bits(std::uint32_t value, int width)
{
    std::uint32_t reversed = 0;
    for (int bit = 0; bit < width; ++bit)
        reversed |= (value >> bit & 1U) << (width - 1 - bit);
    return reversed;
}

struct trellis {
    int memory;
    int outputs;
    std::array<std::uint32_t, most_outputs> taps{};
    unsigned inverted = 0;

    explicit trellis(const conv_code& code)
        : memory(code.k() - 1), outputs(static_cast<int>(code.polys().size()))
    {
        for (int output = 0; output < outputs; ++output) {
            taps[output] = static_cast<std::uint32_t>(std::llabs(code.polys()[output]));
            inverted |= unsigned{code.polys()[output] < 0} << output;
        }
    }

    std::int64_t states() const { return std::int64_t{1} << memory; }
    std::uint32_t state_mask() const { return static_cast<std::uint32_t>(states() - 1); }

    unsigned label(std::uint32_t reg) const
    {
        unsigned bits = inverted;
        for (int output = 0; output < outputs; ++output)
            bits ^= static_cast<unsigned>(__builtin_parity(reg & taps[output])) << output;
        return bits;
    }

    // The state after the `memory` bits that end just before `end`, and the other way round.
    std::uint32_t state_before(const std::uint8_t* end) const
    {
        std::uint32_t state = 0;
        for (int age = 0; age < memory; ++age)
            state |= std::uint32_t{end[-1 - age]} << age;
        return state;
    }

    void write_state_before(std::uint32_t state, std::uint8_t* end) const
    {
        for (int age = 0; age < memory; ++age)
            end[-1 - age] = state >> age & 1U;
    }

    // The same code with time running backwards.
    trellis reversed() const
    {
        trellis backwards = *this;
        for (auto& tap : backwards.taps)
            tap = reverse_bits(tap, memory + 1);
        return backwards;
    }

    // The same code with untapped delays added, so that its states fill a vector.
    trellis with_memory_of_at_least(int least) const
    {
        trellis longer = *this;
        longer.memory = memory < least ? least : memory;
        return longer;
    }
};

} // namespace gr::mldecode::conv
