// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to the algorithms that may miss the most likely word, each from the file of its name.
// The options have been checked for their range.
//
// An `obstacle` says why an algorithm cannot serve a code, and is empty if it can.
#pragma once

#include "block/code/word_decoder.h"

#include <string>

namespace gr::mldecode::block {

decoder_pointer make_dorsch(const code_tables& code, const block_options& options);
decoder_pointer make_hartmann_rudolph(const code_tables& code, const block_options& options);

decoder_pointer make_chase(const code_tables& code, const block_options& options);
std::string chase_obstacle(const code_tables& code);

// erasure_masks.cc
decoder_pointer make_erasure_masks(const code_tables& code, const block_options& options);
decoder_pointer make_partial_syndrome(const code_tables& code, const block_options& options);

} // namespace gr::mldecode::block
