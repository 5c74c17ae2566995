// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to the algorithms that find the most likely word. The options have been checked for
// their range. An `obstacle` says why an algorithm cannot serve a code, and is empty if it can.
#pragma once

#include "block/code/word_decoder.h"

#include <string>

namespace gr::mldecode::block {

decoder_pointer make_a_star(const code_tables& code, const block_options& options);

decoder_pointer make_sphere(const code_tables& code, const block_options& options);

// Null if it would exceed max_work.
decoder_pointer make_trellis(const code_tables& code, const block_options& options);
std::string trellis_obstacle(const code_tables& code);

// Null if the code is too large for it, or it would exceed max_work.
decoder_pointer make_section_decoder(const code_tables& code, const block_options& options);

} // namespace gr::mldecode::block
