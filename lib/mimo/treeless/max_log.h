// SPDX-License-Identifier: GPL-3.0-or-later

// Max-log ratios and decisions, from the terms of the distance that the projection left.
#pragma once

#include "mimo/treeless/vector_block.h"

namespace gr::mldecode::mimo {

// Fills in `ratios` for the first `count` positions, cut to plus or minus `limit`.
void write_max_log_ratios(vector_block& block, int count, float limit);

// Fills in each stream's `column` and `row`.
void write_decisions(vector_block& block, int count);

} // namespace gr::mldecode::mimo
