// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to successive-cancellation list decoding of polar and Reed-Muller codes.
#pragma once

#include "block/code/word_lister.h"

namespace gr::mldecode::block {

decoder_pointer make_scl(const code_tables& code, const block_options& options);
// A list has the best `size` of the decoder's paths, which are at least that many.
lister_pointer make_scl_lister(const code_tables& code, const block_options& options, int size);

// False for a Reed-Muller code, whose weak inputs need a long list.
bool is_polar(const code_tables& code);

// Gives `search` only the words that list decoding does not prove, for a code where that is faster.
decoder_pointer with_scl_first(const code_tables& code, decoder_pointer search);

// True for a polar or Reed-Muller code that is beyond the exact searches.
bool needs_scl(const code_tables& code);

} // namespace gr::mldecode::block
