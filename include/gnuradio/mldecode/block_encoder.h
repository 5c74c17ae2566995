// SPDX-License-Identifier: GPL-3.0-or-later

// The block that encodes a block code.
#pragma once

#include <gnuradio/mldecode/block_code.h>
#include <gnuradio/mldecode/reed_solomon_code.h>
#include <gnuradio/sync_block.h>

namespace gr::mldecode {

// Vectors of k bits in, vectors of n bits out. The message ports "pdus" take and give PDUs of any
// whole number of words. The stream ports may then stay unconnected.
class MLDECODE_API block_encoder : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<block_encoder>;

    static sptr make(const block_code& code);

    // The same on plain streams: k bytes in for n bytes out. A word's tags are on its first bit.
    // With a `length_tag`, it takes packets and rescales their lengths.
    static sptr make_stream(const block_code& code, const std::string& length_tag = "");

    // The same for words of 8k bits and 8n bits.
    static sptr make(const reed_solomon_code& code);
    static sptr make_stream(const reed_solomon_code& code, const std::string& length_tag = "");
};

} // namespace gr::mldecode
