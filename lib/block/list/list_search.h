// SPDX-License-Identifier: GPL-3.0-or-later

// A list for any block code. The options have been checked for their range.
#pragma once

#include "block/code/word_lister.h"

namespace gr::mldecode::block {

lister_pointer make_list_search(const code_tables& code, const block_options& options);

} // namespace gr::mldecode::block
