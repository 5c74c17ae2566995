// SPDX-License-Identifier: GPL-3.0-or-later

// What lies between the framing and the modulator: a convolutional interleaver, or differential
// QPSK.
#pragma once

#include <gnuradio/mldecode/link_description.h>

#include "link/signal/bits.h"
#include "soft/soft_pointer.h"

#include <memory>

namespace gr::mldecode::link {

class channel_coder
{
public:
    virtual ~channel_coder() = default;

    // Both append to `out`.
    virtual void push(const bits& in, bits& out) = 0;
    virtual void finish(bits& out) = 0;
};

// For one stream.
class channel_decoder
{
public:
    virtual ~channel_decoder() = default;

    // Both append to `out`. finish() gives a piece at a time, and false once nothing is left.
    virtual void push(soft_pointer soft, std::size_t count, std::vector<float>& out) = 0;
    virtual bool finish(std::vector<float>& out) = 0;

    // Where this soft bit of the output lay in the input.
    virtual std::int64_t input_index(std::int64_t index) const { return index; }
};

// Null if the link has neither. They throw std::invalid_argument.
std::unique_ptr<channel_coder> make_channel_coder(const link_description& link);
std::unique_ptr<channel_decoder> make_channel_decoder(const link_description& link);

} // namespace gr::mldecode::link
