// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to the syndrome decoder.
#pragma once

#include "conv/plan/plan.h"

namespace gr::mldecode::conv {

// For short codes: Viterbi's algorithm, but only around parity checks that fail.
std::unique_ptr<window_algorithm> make_syndrome_windows(const settings& options);

// The most likely terminated word from state 0, if its hard decisions show it. Else it gives up.
std::unique_ptr<frame_algorithm> make_syndrome_frames(const settings& options);

} // namespace gr::mldecode::conv
