// SPDX-License-Identifier: GPL-3.0-or-later

// Links whose frames lie between HDLC's flags, as in AX.25, and perhaps inside a block, as in
// FX.25.
#pragma once

#include "link/signal/roles.h"

namespace gr::mldecode::link {

std::unique_ptr<frame_finder> make_hdlc_finder(const link_description& link,
                                               const link_options& options);

// Its bits have yet to pass the line code.
std::unique_ptr<frame_sender> make_hdlc_sender(const link_description& link);

} // namespace gr::mldecode::link
