// SPDX-License-Identifier: GPL-3.0-or-later

// False frames: blocks that pass Reed-Solomon, and were never sent.
//
// At full length the code is cyclic, and holds the randomiser's sequence and every constant word.
// So it passes an idle stream, a frame that is displaced by whole bytes, and an inverted one. Only
// the sync words and the bytes around the block can tell.
#pragma once

#include "link/stream/window.h"

namespace gr::mldecode::link {

enum class verdict {
    failed, // no block passed the code
    genuine,
    idle,      // no frame is there
    displaced, // by whole bytes
    slipped,   // the carrier may have slipped just after the sync word, which inverts the block
};

// Whether the block ends with zeros among which the next sync word begins.
bool overlaps_next_frame(const format& link, const window& frame, const bytes& block);

// `block` has passed the link's code, and is not randomised.
verdict examine(const format& link, const window& frame, bytes block);
// Whether that looks at the frame's `soft` and `fit`, and not just at its bytes and sync words.
bool takes_soft_bits(const format& link, const window& frame, bytes block);

} // namespace gr::mldecode::link
