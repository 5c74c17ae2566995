// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes interleaved words in turn. The bytes of each decoded word are pinned in the trellis,
// which cuts short the error bursts that run through the others.
#pragma once

#include "link/search/block_search.h"

namespace gr::mldecode::link {

std::optional<bytes> decode_with_feedback(const block_format& link, const received_block& frame,
                                          inner_decoder& decoder, trial_budget& budget);

} // namespace gr::mldecode::link
