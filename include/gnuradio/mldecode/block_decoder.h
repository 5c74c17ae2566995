// SPDX-License-Identifier: GPL-3.0-or-later

// The block that decodes a block code.
#pragma once

#include <gnuradio/mldecode/block_code_decoder.h>
#include <gnuradio/mldecode/reed_solomon_code.h>
#include <gnuradio/mldecode/statistics.h>
#include <gnuradio/sync_block.h>

namespace gr::mldecode {

// Vectors of n soft bits in, vectors of k bits out. A word that is not proven to be the most likely
// one has the tag "uncertified", and with `tag_distance` every word has the tag "distance".
//
// The message ports "pdus" take and give PDUs of any whole number of words. The stream ports may
// then stay unconnected.
//
// With a CRC in its options, a word that fails has the tag "crc_failed", and PDUs gain "crc_ok".
class MLDECODE_API block_decoder : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<block_decoder>;

    static sptr make(const block_code& code, const block_options& options = {},
                     bool tag_distance = false);

    // The same on plain streams: n floats in for k bytes out. A word's tags are on its first bit.
    // With a `length_tag`, it takes packets and rescales their lengths.
    static sptr make_stream(const block_code& code, const block_options& options = {},
                            bool tag_distance = false, const std::string& length_tag = "");

    // The same for words of 8n soft bits and 8k bits. A word that fails has the tag "failed", and
    // the PDUs' metadata and stats() count those under that name.
    static sptr make(const reed_solomon_code& code, const reed_solomon_options& options = {},
                     bool tag_distance = false);
    static sptr make_stream(const reed_solomon_code& code, const reed_solomon_options& options = {},
                            bool tag_distance = false, const std::string& length_tag = "");

    // Over this run: "items" (words), "work_per_item", "uncertified", "channel_error_rate",
    // "mean_distance" and "dropped_pdus".
    virtual statistics stats() const = 0;
};

} // namespace gr::mldecode
