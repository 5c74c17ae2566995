// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to what "auto" runs on long LDPC codes. The options have been checked for their range.
#pragma once

#include "block/code/word_decoder.h"

namespace gr::mldecode::block {

// Null unless the code is long, and has sparse checks that suit belief propagation.
decoder_pointer make_ldpc_decoder(const code_tables& code, const block_options& options);

} // namespace gr::mldecode::block
