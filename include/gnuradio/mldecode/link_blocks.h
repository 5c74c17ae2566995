// SPDX-License-Identifier: GPL-3.0-or-later

// The blocks that turn frames into channel bits, and soft bits into frames.
#pragma once

#include <gnuradio/mldecode/link.h>
#include <gnuradio/sync_block.h>

namespace gr::mldecode {

// The PDUs on the port "frames" become one stream of channel bits, one to a byte. The first of each
// frame has the tag "packet_len". Up to 100,000 frames may wait.
class MLDECODE_API framer : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<framer>;
    static sptr make(const link_description& link);

    // The totals of this run, as on the port "stats": items (bits), frames and dropped_pdus.
    virtual statistics stats() const = 0;
};

// Each frame leaves the port "frames" as a PDU. Its metadata has position, corrected, esn0, rescued
// and verified; marker and parity if the link has CADUs; and time, in seconds since 1970, if the
// soft bits carry rx_time tags.
class MLDECODE_API deframer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<deframer>;
    // `input_type` is "float", "int8", or "uint8" with its zero at 128. A `symbol_rate` above 0
    // stands in for the rx_rate tags, which give soft bits a second.
    static sptr make(const link_description& link, const link_options& options = {},
                     const std::string& input_type = "float", double symbol_rate = 0);

    // The totals of this run, as link_decoder has them.
    virtual statistics stats() const = 0;
};

} // namespace gr::mldecode
