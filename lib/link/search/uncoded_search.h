// SPDX-License-Identifier: GPL-3.0-or-later

// The search on a link without a convolutional code: the equaliser, and then error patterns.
#pragma once

#include "link/search/block_search.h"

namespace gr::mldecode::link {

std::optional<bytes> search_uncoded(const block_format& link, const received_block& frame,
                                    trial_budget& budget);

} // namespace gr::mldecode::link
