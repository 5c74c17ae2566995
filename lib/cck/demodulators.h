// SPDX-License-Identifier: GPL-3.0-or-later

// The way in, from chips to codewords: the vote, the transform, and the rules that choose between
// them.
#pragma once

#include "cck/codebook.h"

#include <cstddef>
#include <string>

namespace gr::mldecode::cck {

enum class algorithm { automatic, fht, hybrid, majority };

struct decision_rule {
    code_rate rate = code_rate::full;
    algorithm method = algorithm::automatic;
    float threshold = 0; // for algorithm::hybrid
};

// These two throw std::invalid_argument.
algorithm algorithm_named(const std::string& name);
float checked_threshold(double threshold);

// Codewords examined: one by each vote, and all of them by each transform.
std::int64_t work_of(const decision_rule& rule, std::int64_t symbols, std::int64_t fallbacks);

// Flags that say how a symbol was decided.
namespace verdict {
constexpr std::uint8_t proven = 1;    // no codeword is more likely
constexpr std::uint8_t confident = 2; // every vote lies within the threshold
constexpr std::uint8_t fell_back = 4;
} // namespace verdict

// Symbols are decided a tile at a time, so that those which fall back are still in the cache.
constexpr std::size_t tile_symbols = 256;
using tile = std::array<std::uint8_t, tile_symbols>;

// Each of these takes at most one tile of symbols.
void vote(const complex* chips, std::size_t symbols, const decision_rule& rule, tile& words,
          tile& verdicts);
void transform(const complex* chips, std::size_t symbols, code_rate rate, tile& words);
void decide(const complex* chips, std::size_t symbols, const decision_rule& rule, tile& words,
            tile& verdicts);

} // namespace gr::mldecode::cck
