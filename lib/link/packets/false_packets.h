// SPDX-License-Identifier: GPL-3.0-or-later

// At full length Reed-Solomon is cyclic, and holds every constant word. So it passes a block that
// is inverted or rotated, and "corrects" the bytes before the glitch that made it so. Those bytes
// are all that can tell.
#pragma once

#include "link/signal/block_format.h"

namespace gr::mldecode::link {

// Both blocks are as they are sent, with the randomiser.
bool shows_early_glitch(const block_format& format, const bytes& received, const bytes& corrected);

} // namespace gr::mldecode::link
