// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes a word with the stream algorithms: in bounded memory and time for each bit, unproven.
#pragma once

#include "conv/plan/plan.h"

namespace gr::mldecode::conv {

std::unique_ptr<frame_algorithm> make_frame_as_stream(const settings& options, conv_mode mode);

} // namespace gr::mldecode::conv
