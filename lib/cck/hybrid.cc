// SPDX-License-Identifier: GPL-3.0-or-later

// The hybrid demodulator (Frigo, "Algorithmic Advances for Software Radios", section 2.2).
//
// A vector holds many symbols, and one doubtful symbol would send them all through the transform.
// So the doubtful ones of a tile are packed together first.

#include "cck/demodulators.h"

#include "common/choice.h"
#include "common/text.h"

#include <algorithm>
#include <cstring>

namespace gr::mldecode::cck {

algorithm algorithm_named(const std::string& name)
{
    return choose<algorithm>("algorithm", name,
                             {{"auto", algorithm::automatic},
                              {"fht", algorithm::fht},
                              {"hybrid", algorithm::hybrid},
                              {"majority", algorithm::majority}});
}

float checked_threshold(double threshold)
{
    if (std::isnan(threshold) || threshold < 0 || threshold > 1e6)
        throw std::invalid_argument("threshold is the tangent of an angle, from 0 to 1e6, not " +
                                    text(threshold));
    return threshold;
}

std::int64_t work_of(const decision_rule& rule, std::int64_t symbols, std::int64_t fallbacks)
{
    const std::int64_t codewords = 1 << bits_of(rule.rate);
    return rule.method == algorithm::fht ? symbols * codewords : symbols + fallbacks * codewords;
}

void decide(const complex* chips, std::size_t symbols, const decision_rule& rule, tile& words,
            tile& verdicts)
{
    if (rule.method == algorithm::fht) {
        transform(chips, symbols, rule.rate, words);
        std::fill_n(verdicts.begin(), symbols, verdict::proven);
        return;
    }
    vote(chips, symbols, rule, words, verdicts);
    if (rule.method == algorithm::majority)
        return;

    const std::uint8_t enough =
        rule.method == algorithm::hybrid ? verdict::confident : verdict::proven;
    std::uint8_t common = enough;
    for (std::size_t symbol = 0; symbol < symbols; ++symbol)
        common &= verdicts[symbol];
    if (common)
        return;

    tile doubtful;
    std::size_t count = 0;
    for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
        doubtful[count] = symbol;
        count += !(verdicts[symbol] & enough);
    }
    // Floats, because an array of complex numbers would be zeroed on every call.
    constexpr std::size_t floats = 2 * symbol_chips;
    alignas(64) std::array<float, tile_symbols * floats> packed;
    for (std::size_t i = 0; i < count; ++i)
        std::memcpy(&packed[i * floats], chips + doubtful[i] * symbol_chips,
                    floats * sizeof(float));
    tile exact;
    transform(reinterpret_cast<const complex*>(packed.data()), count, rule.rate, exact);
    for (std::size_t i = 0; i < count; ++i) {
        words[doubtful[i]] = exact[i];
        verdicts[doubtful[i]] = verdict::proven | verdict::fell_back;
    }
}

} // namespace gr::mldecode::cck
