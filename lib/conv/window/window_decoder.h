// SPDX-License-Identifier: GPL-3.0-or-later

// The way in for the windows of a stream.
#pragma once

#include "conv/plan/plan.h"

namespace gr::mldecode::conv {

// The one that the plan names.
std::unique_ptr<window_algorithm> make_window_algorithm(const settings& options);

} // namespace gr::mldecode::conv
