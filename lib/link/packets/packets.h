// SPDX-License-Identifier: GPL-3.0-or-later

// Links whose marker stands apart from the block, with perhaps a header between them.
#pragma once

#include "link/signal/roles.h"

namespace gr::mldecode::link {

class packet_finder : public frame_finder
{
public:
    // No frame whose marker is beyond doubt will still be found before this soft bit.
    virtual std::int64_t settled_until() const = 0;
};

std::unique_ptr<packet_finder> make_packet_finder(const link_description& link,
                                                  const link_options& options);

// Its bits have yet to pass the line code.
std::unique_ptr<frame_sender> make_packet_sender(const link_description& link);

// The same bits without the idle ones around them, for a frame of the header's size.
bits packet_bits(const link_description& link, const link_header& header, const bytes& frame);

} // namespace gr::mldecode::link
