// SPDX-License-Identifier: GPL-3.0-or-later

// Ordered-statistics decoding of a Reed-Solomon word as a binary code (Dorsch, "A Decoding
// Algorithm for Binary Block Codes and J-ary Output Channels").
//
// The parity bits solve for as many of the least reliable bits, however many of those are wrong.
// Errors among the rest are few, and are found by matching pairs of likely patterns (Valembois and
// Fossorier, "Box and Match Techniques Applied to Soft-Decision Decoding").
#pragma once

#include "reed_solomon/search_budget.h"
#include "reed_solomon/soft_words.h"

namespace gr::mldecode {

// How many of the least reliable bits take part, for so many bytes of parity.
inline int ordered_bits(int parity)
{
    return 3 * 8 * parity;
}

// Lists up to `trials` patterns. On success, writes the word's bytes of `block`.
template <class Code>
bool order_statistics(const Code& code, const soft_words& soft, int word, std::int64_t trials,
                      search_budget& budget, std::vector<std::uint8_t>& block);

} // namespace gr::mldecode
