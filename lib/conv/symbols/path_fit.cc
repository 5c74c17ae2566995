// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/symbols/path_fit.h"

#include "conv/code/encoder.h"

namespace gr::mldecode::conv {

void path_fit::measure(const trellis& code, const span& symbols, step_range steps,
                       const std::uint8_t* bits)
{
    steps_ = {steps.first, std::max(steps.first, steps.end)};
    outputs_ = code.outputs;
    agreement_.resize(steps_.size() * outputs_);
    if (agreement_.empty())
        return;
    std::int8_t* const agreement = agreement_.data();
    const std::int8_t* const received = symbols.at(steps.first);
    encode_unpunctured(code, bits, steps_.size(), reinterpret_cast<std::uint8_t*>(agreement));
    for (std::size_t i = 0, count = agreement_.size(); i < count; ++i) {
        const std::int8_t symbol = received[i];
        agreement[i] = static_cast<std::int8_t>(agreement[i] ? symbol : -symbol);
    }
}

path_fit::total path_fit::over(step_range steps) const
{
    // So many symbols add up in 16 bits, which the compiler's vector code does fastest.
    constexpr step piece = 256;
    const step_range inside = steps.widened(0, steps_);
    const step count = inside.size() * outputs_;
    total sum;
    for (step done = 0; done < count; done += piece) {
        const std::int8_t* const some = at(inside.first) + done;
        std::int16_t metric = 0;
        std::int16_t contradicted = 0;
        std::int16_t compared = 0;
        for (step i = 0; i < std::min(piece, count - done); ++i) {
            metric -= std::min<std::int16_t>(some[i], 0);
            contradicted += some[i] < 0;
            compared += some[i] != 0;
        }
        sum = {sum.metric + metric, sum.contradicted + contradicted, sum.compared + compared};
    }
    return sum;
}

std::pair<int, int> path_fit::moments() const
{
    int squares = 0;
    int sum = 0;
    for (const std::int16_t agreement : agreement_) {
        squares += agreement * agreement;
        sum += agreement;
    }
    return {squares, sum};
}

} // namespace gr::mldecode::conv
