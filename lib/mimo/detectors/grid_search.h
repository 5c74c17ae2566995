// SPDX-License-Identifier: GPL-3.0-or-later

// The fastest search, for points on a grid. It needs no noise variance.
#pragma once

#include "mimo/detectors/trees.h"

namespace gr::mldecode::mimo {

answer grid_search(const grid_tree& tree, std::int64_t max_work);

} // namespace gr::mldecode::mimo
