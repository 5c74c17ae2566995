// SPDX-License-Identifier: GPL-3.0-or-later

// A stretch of a stream, as soft bits and as quantised symbols.
#pragma once

#include "conv/code/trellis.h"
#include "soft/quantiser.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace gr::mldecode::conv {

// Vector code may read and write this many bytes past the end of the symbols.
constexpr std::size_t symbol_slack = 128;

// Soft bits [first, end) of a stream, of which `steps` steps have arrived.
struct soft_view {
    soft_pointer data;
    std::int64_t first;
    std::int64_t end;
    step steps;
    // Where the burst before this one ended, since the encoder may have gone on from there.
    std::optional<std::uint32_t> continues_from = {};
    // Unless this is null, the code bits from `end` to the last step are known to be these.
    const std::uint8_t* certain_bits = nullptr;

    soft_pointer at(std::int64_t index) const { return data + (index - first); }
};

struct step_range {
    step first;
    step end;

    step size() const { return end - first; }

    step_range widened(step margin, const step_range& bounds) const
    {
        return {std::max(first - margin, bounds.first), std::min(end + margin, bounds.end)};
    }
};

// A symbol for each code bit of `steps`: 0 where it is punctured or erased, and past the end.
struct span {
    step_range steps{0, 0};
    int outputs = 0;
    std::vector<std::int8_t> symbols;

    const std::int8_t* at(step index) const
    {
        return symbols.data() + (index - steps.first) * outputs;
    }
};

class span_reader
{
public:
    span_reader(conv_code code, double rate, float typical, double clip);

    void read(const soft_view& soft, step_range steps, span& into);

    // The path metric with which states other than 0 start, in a stream that begins with `opening`.
    // A clean signal can overrule the guess at once; a noisy one needs more symbols to do so.
    int metric_of_other_start(const span& opening) const;

    float typical() const { return quantise_.typical(); }

private:
    void read_sent(const soft_view& soft, std::int64_t first, std::int64_t count,
                   std::int8_t* symbols, std::int8_t* end);

    conv_code code_;
    quantiser quantise_;
    std::vector<std::int8_t> sent_;
};

} // namespace gr::mldecode::conv
