// SPDX-License-Identifier: GPL-3.0-or-later

// Sets of weighted erasure masks (Greenberger, "Approximate Maximum Likelihood Decoding of Block
// Codes", sections 5.2 and 5.3).
#pragma once

#include "block/code/bit_matrix.h"

namespace gr::mldecode::block {

// `count` rows with a bit for each of the `n` ranks, of which `erased` are ones. Each row is
// followed by the nearest of the remaining ones. The same arguments give the same masks.
bit_matrix design_masks(int n, int k, int erased, int count);

} // namespace gr::mldecode::block
