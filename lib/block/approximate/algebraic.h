// SPDX-License-Identifier: GPL-3.0-or-later

// Hard-decision decoders that correct up to half the designed distance.
#pragma once

#include "block/code/code_tables.h"

namespace gr::mldecode::block {

// Keeps the syndrome of a word that starts as zero and changes a bit at a time.
class algebraic_decoder
{
public:
    virtual ~algebraic_decoder() = default;

    virtual void clear() = 0;
    virtual void flip(int position) = 0;

    // Lists the positions whose flips make the word a codeword. False if it finds none.
    virtual bool locate_errors(std::vector<int>& positions) = 0;
};

// True for a BCH code, and for any code whose syndromes fit a table.
bool has_algebraic_decoder(const code_tables& code);

std::unique_ptr<algebraic_decoder> make_algebraic_decoder(const code_tables& code);

} // namespace gr::mldecode::block
