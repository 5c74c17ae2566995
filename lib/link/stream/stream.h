// SPDX-License-Identifier: GPL-3.0-or-later

// Links whose frames have one size, and whose markers lie in the coded stream, as in CCSDS.
#pragma once

#include "link/signal/roles.h"

namespace gr::mldecode::link {

std::unique_ptr<frame_finder> make_stream_finder(const link_description& link,
                                                 const link_options& options);
std::unique_ptr<frame_sender> make_stream_sender(const link_description& link);

} // namespace gr::mldecode::link
