// Ordered-statistics decoding of a Reed-Solomon word as a binary code (Dorsch, "A Decoding
// Algorithm for Binary Block Codes and J-ary Output Channels").
//
// The parity bits solve for as many of the least reliable bits, however many of those are wrong.
// Errors among the rest are few, and are found by matching pairs of likely patterns (Valembois and
// Fossorier, "Box and Match Techniques Applied to Soft-Decision Decoding").
#pragma once

#include "link/search/block_search.h"
#include "link/search/competing_paths.h"

namespace gr::mldecode::link {

// How many of a word's least reliable bits take part.
inline int ordered_bits(const reed_solomon& code)
{
    return 3 * 8 * code.parity();
}

// Lists up to `trials` patterns. On success, writes the word's bytes of `block`.
bool order_statistics(const block_format& link, const soft_block& soft, int word,
                      std::int64_t trials, trial_budget& budget, bytes& block);

} // namespace gr::mldecode::link
