// SPDX-License-Identifier: GPL-3.0-or-later

// Separates the streams of a block of vectors.
#pragma once

#include "mimo/treeless/vector_block.h"

namespace gr::mldecode::mimo {

// Fills in the streams' terms for the first `count` positions. Returns those at which floats are
// not enough, and perhaps some beyond `count`.
position_set project_streams(vector_block& block, int count);

} // namespace gr::mldecode::mimo
