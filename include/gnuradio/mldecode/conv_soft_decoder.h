// SPDX-License-Identifier: GPL-3.0-or-later

// Max-log soft output for convolutional codes up to K=16, for use without a flowgraph.
//
// An information bit's output is half the difference between the best correlation of a word in
// which it is 1 and the best of one in which it is 0. For log-likelihood ratios in, that is the
// max-log ratio. It is infinite where every rival contradicts an infinite soft bit.
//
// Soft bits are clipped only if `clip` is given.
// Constructors throw std::invalid_argument for options that do not fit the code, and for `sync`.
#pragma once

#include <gnuradio/mldecode/conv_decoder.h>

namespace gr::mldecode {

// Among known bits, marks one that is not.
constexpr std::uint8_t unknown_bit = 2;

// Decodes words that are in memory as a whole. In streaming mode a word ends in any state, and
// begins in any unless `start_state` is given.
//
// Soft bits are rounded to about 1e-5 of their level, which makes the sums exact. So bits that
// have the same nearest rival get equal magnitudes, up to about 100 times the word's lowest level.
class MLDECODE_API conv_soft_decoder
{
public:
    conv_soft_decoder(const conv_code& code, conv_mode mode, const conv_options& options = {});
    ~conv_soft_decoder();

    // Writes code.bits_in_word(length, mode) values. `known` is null, or holds 0, 1 or unknown_bit
    // for each of them; only words that agree with it count, and a known bit comes out infinite.
    void decode(const float* soft, std::size_t length, float* out,
                const std::uint8_t* known = nullptr);

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

// Decodes an endless stream in constant memory, in windows that look `traceback` steps beyond both
// their ends. The output does not depend on how the stream is cut.
class MLDECODE_API conv_soft_stream_decoder
{
public:
    explicit conv_soft_stream_decoder(const conv_code& code, const conv_options& options = {});
    ~conv_soft_stream_decoder();

    // Append to `out` the values that are now known. finish() ends a stream or a burst. Another
    // burst may follow, with the totals running on, and reset() begins anew. Signed bytes give the
    // values that their floats would, and for most codes sooner.
    void push(const float* soft, std::size_t count, std::vector<float>& out);
    void push_bytes(const std::int8_t* soft, std::size_t count, std::vector<float>& out);
    void finish(std::vector<float>& out);
    void reset();

    conv_totals totals() const;

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

} // namespace gr::mldecode
