// SPDX-License-Identifier: GPL-3.0-or-later

// Takes the most likely word that passes the frame's CRC, if the soft bits bear it out.
//
// A CRC of c bits passes a wrong word once in 2^c. So a word that has the probability p by the soft
// bits alone is wrong with odds of at most 1 to p 2^c, and it is refused unless those are long.
#pragma once

#include "link/search/block_search.h"

namespace gr::mldecode::link {

// For a link with a convolutional code.
std::optional<bytes> search_list(const block_format& link, const frame_check& crc,
                                 const received_block& frame, inner_decoder& decoder,
                                 trial_budget& budget);

} // namespace gr::mldecode::link
