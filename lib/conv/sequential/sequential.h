// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to the lazy Viterbi decoder, the stack algorithm and the beam search.
#pragma once

#include "conv/plan/plan.h"

namespace gr::mldecode::conv {

// Runs the `searches` on each window in turn; a beam comes last. If all of them give up, `fallback`
// takes the window.
std::unique_ptr<window_algorithm> make_search_windows(const settings& options, const plan& searches,
                                                      std::unique_ptr<window_algorithm> fallback);

// One search over the whole word, which forgets nothing. The lazy one proves its answer, unless it
// is cut short. Tail-biting needs K of 16 at most.
std::unique_ptr<frame_algorithm> make_search_frames(const settings& options, conv_mode mode,
                                                    const attempt& search);

// For terminated words. It proves nothing.
std::unique_ptr<frame_algorithm> make_beam_frames(const settings& options);

} // namespace gr::mldecode::conv
