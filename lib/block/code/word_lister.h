// SPDX-License-Identifier: GPL-3.0-or-later

// The most likely codewords of a received word, one after another.
#pragma once

#include "block/code/word_decoder.h"

#include <functional>

namespace gr::mldecode::block {

// Gets n bits, one to a byte, which last until it returns. True ends the listing.
using word_visitor = std::function<bool(const std::uint8_t* codeword)>;

enum class list_length : std::uint8_t { within_max_work, whole };

// Holds one thread's scratch memory. The code's tables must outlive it.
//
// A verdict is certified if no codeword that was left out is more likely than the last one visited.
class word_lister
{
public:
    virtual ~word_lister() = default;

    // Visits at least one and up to `size` distinct codewords, the most likely first.
    virtual verdict list(const received_word& word, int size, list_length length,
                         const word_visitor& visit) = 0;

    // The same for a CRC. It may try cheaper, shorter lists first, and so offer a word twice.
    virtual verdict search(const received_word& word, int size, const word_visitor& accepts)
    {
        return list(word, size, list_length::within_max_work, accepts);
    }
};

using lister_pointer = std::unique_ptr<word_lister>;

} // namespace gr::mldecode::block
