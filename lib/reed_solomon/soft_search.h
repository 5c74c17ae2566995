// SPDX-License-Identifier: GPL-3.0-or-later

// Soft-decision decoding of Reed-Solomon words, for the deframer and for the code on its own.
//
// A word is believed only if its corrections fall on bits so unreliable that a random word would
// hardly ever be solved as cheaply. search_budget.h has the bound.
#pragma once

#include "reed_solomon/chase_search.h"

#include <optional>

namespace gr::mldecode {

// Of a block's log-likelihood ratios, search_words() looks only at those below this magnitude.
// `parity` counts the bytes of all its words.
double longest_searched_odds(const float* ratios, int size, int parity);

// For words with no convolutional code inside. Gives the block if every word is found.
template <class Code>
std::optional<std::vector<std::uint8_t>> search_words(const Code& code, const soft_words& soft,
                                                      search_budget& budget);

} // namespace gr::mldecode
