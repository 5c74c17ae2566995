// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to "osd", and to what "auto" runs on longer codes. The options have been checked for
// their range.
#pragma once

#include "block/basis/basis_decoder.h"

namespace gr::mldecode::block {

constexpr std::int64_t default_adaptive_work = 40'000'000;

decoder_pointer make_osd(const code_tables& code, const block_options& options);
decoder_pointer make_adaptive_search(const code_tables& code, const block_options& options);
// The adaptive search as a stage of another decoder, which gives each word its max_work.
std::unique_ptr<basis_decoder> make_ordered_search(const code_tables& code, bool exact);

} // namespace gr::mldecode::block
