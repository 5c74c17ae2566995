// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/symbols/span.h"

#include "conv/code/encoder.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/symbols/span.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

// Again and again, writes the 16 symbols at `sources` (0 where that is negative), and goes on by
// `taken` of those sent and `given` of these, until `count` are written.
void spread_kernel(const std::int8_t* sent, const std::array<std::int8_t, 16>& sources,
                   std::size_t taken, std::size_t given, std::size_t count, std::int8_t* symbols)
{
#if HWY_TARGET == HWY_SCALAR
    for (std::size_t done = 0; done < count; done += given, sent += taken)
        for (std::size_t i = 0; i < 16; ++i)
            symbols[done + i] = sources[i] < 0 ? 0 : sent[sources[i]];
#else
    namespace hn = hwy::HWY_NAMESPACE;
    const hn::CappedTag<std::int8_t, 16> d;
    const auto from = hn::LoadU(d, sources.data());
    for (std::size_t done = 0; done < count; done += given, sent += taken)
        hn::StoreU(hn::TableLookupBytesOr0(hn::LoadU(d, sent), from), d, symbols + done);
#endif
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(spread_kernel);

// A path contradicts fewer symbols at a high rate, which leaves the path metrics room for a boost.
// Paths that have parted can agree for about a constraint length of puncturing periods.
span_reader::span_reader(conv_code code, double rate, float typical, double clip)
    : code_(std::move(code)),
      quantise_(typical, static_cast<float>(std::clamp(0.75 / (1 - rate), 1.0, 5.0)), clip,
                code_.code_bits_in(step{code_.k()} * code_.period()))
{
}

void span_reader::read_sent(const soft_view& soft, std::int64_t first, std::int64_t count,
                            std::int8_t* symbols, std::int8_t* end)
{
    const std::int64_t present = std::clamp<std::int64_t>(soft.end - first, 0, count);
    if (present > 0)
        quantise_(soft.at(first), present, symbols);
    std::fill(symbols + present, end, 0);
    for (std::int64_t i = present; soft.certain_bits && i < count; ++i)
        symbols[i] = soft.certain_bits[first + i - soft.end] ? 127 : -127;
}

void span_reader::read(const soft_view& soft, step_range steps, span& into)
{
    const std::int64_t first = code_.code_bits_in(steps.first);
    const std::int64_t wanted = code_.code_bits_in(steps.end) - first;
    into.steps = steps;
    into.outputs = static_cast<int>(code_.polys().size());
    const std::size_t size = steps.size() * into.outputs + 2 * symbol_slack;
    if (into.symbols.size() < size)
        into.symbols.resize(size);

    std::int8_t* const symbols = into.symbols.data();
    if (!code_.punctured()) {
        read_sent(soft, first, wanted, symbols, symbols + size);
        return;
    }
    sent_.resize(std::max<std::size_t>(sent_.size(), wanted + symbol_slack));
    read_sent(soft, first, wanted, sent_.data(), sent_.data() + wanted + symbol_slack);

    // Whole periods that fit a vector are all spread out alike.
    const step together = 16 / (code_.period() * into.outputs) * code_.period();
    if (together > 0) {
        std::array<std::int8_t, 16> sources;
        sources.fill(-128);
        for_each_sent(code_, steps.first, together, [&](step sent, step place) {
            sources[place] = static_cast<std::int8_t>(sent);
        });
        const std::size_t count = steps.size() * into.outputs;
        const std::size_t taken = code_.code_bits_in(together);
        const std::size_t given = together * into.outputs;
        HWY_DYNAMIC_DISPATCH(spread_kernel)(sent_.data(), sources, taken, given, count, symbols);
        std::fill(symbols + count, symbols + size, 0);
        return;
    }
    std::fill_n(symbols, size, 0);
    for_each_sent(
        code_, steps.first, steps.size(),
        [symbols, from = sent_.data()](step sent, step place) { symbols[place] = from[sent]; });
}

int span_reader::metric_of_other_start(const span& opening) const
{
    int count = 0;
    int sum = 0;
    int squares = 0;
    const std::int8_t* const end =
        opening.at(std::min(opening.steps.end, opening.steps.first + 128));
    for (const std::int8_t* symbol = opening.at(opening.steps.first); symbol < end; ++symbol) {
        // Certain bits say nothing of the noise.
        const auto magnitude =
            static_cast<std::int16_t>(std::abs(*symbol) == 127 ? 0 : std::abs(*symbol));
        count += magnitude != 0;
        sum += magnitude;
        squares += magnitude * magnitude;
    }
    // A path metric of variance / amplitude is a likelihood ratio of e^2.
    const double spread = sum > 0 ? 1.0 * squares / sum - 1.0 * sum / count : 0;
    return static_cast<int>(std::clamp(8 * spread, 0.5 * typical(), 120.0));
}

} // namespace gr::mldecode::conv
#endif
