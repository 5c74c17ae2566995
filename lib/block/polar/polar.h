// The way in to successive-cancellation list decoding of polar and Reed-Muller codes.
#pragma once

#include "block/code/word_lister.h"

namespace gr::mldecode::block {

// The rows of 4,096 paths take 100 MB at length 1,024.
constexpr int most_scl_paths = 4096;

decoder_pointer make_scl(const code_tables& code, const block_options& options);
lister_pointer make_scl_lister(const code_tables& code, const block_options& options);

// True for a polar or Reed-Muller code that is beyond the exact searches.
bool needs_scl(const code_tables& code);

} // namespace gr::mldecode::block
