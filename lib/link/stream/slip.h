// SPDX-License-Identifier: GPL-3.0-or-later

// Finds where the carrier slipped by 180 degrees inside a frame.
//
// Before the slip the soft bits decode as they are, and behind it when they are inverted. A word
// that is spliced from those two at the right place passes Reed-Solomon.
#pragma once

#include "link/search/block_search.h"
#include "link/stream/window.h"

namespace gr::mldecode::link {

// The frame with its slip undone, if it has one.
std::optional<window> undo_slip(const format& link, const window& frame, inner_decoder& decoder,
                                trial_budget& budget);

} // namespace gr::mldecode::link
