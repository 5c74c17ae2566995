// SPDX-License-Identifier: GPL-3.0-or-later

// The blocks that turn frames into code bits, and soft bits into frames.
#pragma once

#include <gnuradio/mldecode/ccsds.h>
#include <gnuradio/sync_block.h>

namespace gr::mldecode {

// The PDUs on the port "frames" become one stream of code bits, one to a byte. The first of each
// frame has the tag "packet_len". Up to 100,000 frames may wait.
class MLDECODE_API ccsds_framer : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<ccsds_framer>;
    static sptr make(const ccsds_link& link);
    static sptr from_description(const link_description& link);

    // The totals of this run, as on the port "stats": items (code bits), frames and dropped_pdus.
    virtual statistics stats() const = 0;
};

// Each frame leaves the port "frames" as a PDU. Its metadata has ccsds_frame's other fields.
class MLDECODE_API ccsds_deframer : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<ccsds_deframer>;
    // `input_type` is "float", "int8", or "uint8" with its zero at 128. With `cadu`, a PDU holds
    // ccsds_encoder::cadu() of the frame.
    static sptr make(const ccsds_link& link, const ccsds_options& options = {},
                     const std::string& input_type = "float", bool cadu = false);
    static sptr from_description(const link_description& link, const link_options& options,
                                 const std::string& input_type, bool cadu);

    // The totals of this run, as ccsds_decoder has them.
    virtual statistics stats() const = 0;
};

} // namespace gr::mldecode
