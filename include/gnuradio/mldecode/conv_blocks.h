// SPDX-License-Identifier: GPL-3.0-or-later

// The stream blocks for convolutional codes.
//
// A decoder's output item i is information bit i, and a tag comes out on the bit that its soft bit
// belongs to. The tags "locked" and "esn0" mark where a signal begins and ends. With `sync`,
// "symbol_offset" marks a signal's first alignment and each change, and "arrangement" its phase.
// `input_type` is "float", "int8", or "uint8" with its zero at 128.
#pragma once

#include <gnuradio/mldecode/conv_decoder.h>
#include <gnuradio/mldecode/statistics.h>
#include <gnuradio/sync_decimator.h>

namespace gr::mldecode {

// The keys of the tags that mark bursts, if any. A burst is decoded as a stream of its own, and all
// its bits come out when its last soft bit has arrived.
struct conv_burst_tags {
    std::string length; // on its first item, with their number; it comes out rescaled
    std::string end;    // on its last item
};

// Soft bits in, bits out, for a code without puncturing.
class MLDECODE_API viterbi_decoder : virtual public gr::sync_decimator
{
public:
    using sptr = std::shared_ptr<viterbi_decoder>;
    static sptr make(const conv_code& code, const conv_options& options = {},
                     const conv_burst_tags& bursts = {}, const std::string& input_type = "float");

    virtual statistics stats() const = 0;
};

// The same for any code: the input holds only the code bits that were sent.
class MLDECODE_API punctured_viterbi_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<punctured_viterbi_decoder>;
    static sptr make(const conv_code& code, const conv_options& options = {},
                     const conv_burst_tags& bursts = {}, const std::string& input_type = "float");

    virtual statistics stats() const = 0;
};

// Soft bits in, and a soft value out for each information bit, as from conv_soft_stream_decoder.
class MLDECODE_API soft_viterbi_decoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<soft_viterbi_decoder>;
    static sptr make(const conv_code& code, const conv_options& options = {},
                     const conv_burst_tags& bursts = {}, const std::string& input_type = "float");

    virtual statistics stats() const = 0;
};

// Bits in, code bits out. A tag comes out on the first code bit of its bit. With a
// `length_tag`, lengths are rescaled and the puncturing starts anew with each packet.
class MLDECODE_API conv_encoder : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<conv_encoder>;
    static sptr make(const conv_code& code, std::int64_t start_state = 0,
                     const std::string& length_tag = "");
};

} // namespace gr::mldecode
