#include "conv/symbols/span.h"

#include "conv/code/encoder.h"

namespace gr::mldecode::conv {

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
        quantising::spread(sent_.data(), sources, code_.code_bits_in(together),
                           together * into.outputs, count, symbols);
        std::fill(symbols + count, symbols + size, 0);
        return;
    }
    std::fill_n(symbols, size, 0);
    for_each_sent(
        code_, steps.first, steps.size(),
        [symbols, from = sent_.data()](step sent, step place) { symbols[place] = from[sent]; });
}

int span_reader::cost_of_other_start(const span& opening) const
{
    double count = 0;
    double sum = 0;
    double squares = 0;
    for (const std::int8_t* symbol = opening.at(opening.steps.first);
         symbol < opening.at(std::min(opening.steps.end, opening.steps.first + 128)); ++symbol) {
        // Certain bits say nothing of the noise.
        if (std::abs(*symbol) == 127)
            continue;
        count += *symbol != 0;
        sum += std::abs(*symbol);
        squares += *symbol * *symbol;
    }
    // A cost of variance / amplitude is a likelihood ratio of e^2.
    const double spread = sum > 0 ? squares / sum - sum / count : 0;
    return static_cast<int>(std::clamp(8 * spread, 0.5 * typical(), 120.0));
}

} // namespace gr::mldecode::conv
