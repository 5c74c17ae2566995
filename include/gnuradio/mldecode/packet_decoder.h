// SPDX-License-Identifier: GPL-3.0-or-later

// The block that decodes packets of any length, and checks their CRC.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mldecode/block_code_decoder.h>
#include <gnuradio/mldecode/conv_list_decoder.h>
#include <gnuradio/mldecode/statistics.h>

namespace gr::mldecode {

struct packet_options {
    std::optional<crc_code> crc;
    // As for conv_crc_decoder, or as in block_options.
    std::optional<std::int64_t> list_size;
    bool discard_crc = false;
    // Eight bits to a byte, in the CRC's bit order or highest first; or else one.
    bool packed = true;
};

// PDUs of soft bits come in on "in": a frame, or whole words of a block code. PDUs of bytes go out
// on "ok", or on "fail" with the most likely word if none passes the CRC. Their metadata gains
// "rank", "certified" and "work", and "padding_bits" if zeros fill the last byte.
class MLDECODE_API packet_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<packet_decoder>;

    static sptr make(const conv_code& code, conv_mode mode, const packet_options& packets = {},
                     const conv_options& options = {});
    static sptr make(const block_code& code, const packet_options& packets = {},
                     const block_options& options = {});

    // Over this run: "items" (packets), "ok", "rescued" (of those, by the list), "failed",
    // "failure_rate", "work_per_item", "uncertified" and "dropped_pdus".
    virtual statistics stats() const = 0;
};

} // namespace gr::mldecode
