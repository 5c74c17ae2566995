// The way in to "osd", and to what "auto" runs on longer codes. The options have been checked for
// their range.
#pragma once

#include "block/code/word_decoder.h"

namespace gr::mldecode::block {

decoder_pointer make_osd(const code_tables& code, const block_options& options);
decoder_pointer make_adaptive_search(const code_tables& code, const block_options& options);

} // namespace gr::mldecode::block
