// SPDX-License-Identifier: GPL-3.0-or-later

// Stands in for gr-fec's stream block inside fec.extended_decoder, to get it large buffers.
//
// The stock block's input holds four of the usual frames, and waking for so few costs twice as
// much as decoding them. This one gives the same items and tags.
#pragma once

#include "gr/fec/decoder.h"

#include <gnuradio/block.h>

namespace gr::mldecode {

class MLDECODE_API fec_stream_block : public gr::block
{
public:
    // The definition must take floats.
    static std::shared_ptr<fec_stream_block> make(const fec_decoder& definition);

protected:
    fec_stream_block();
};

} // namespace gr::mldecode
