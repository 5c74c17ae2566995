// SPDX-License-Identifier: GPL-3.0-or-later

// What our definitions for gr-fec's blocks have in common.
//
// Each block is given a copy of its own (see _fec/hooks.py), which holds the packet in hand and
// shares the coder with the original. A packet of an impossible length is logged and gives no bits,
// as throwing would stop the block for good.
#pragma once

#include "gr/fec/framing.h"

#include <utility>

namespace gr::mldecode {

template <class Generic>
class MLDECODE_API fec_definition : public Generic
{
public:
    // The input is const from GNU Radio 3.10.11 on, so one of these two overrides.
    // NOLINTBEGIN(modernize-use-override)
    void generic_work(const void* input, void* output)
    {
        work(input, static_cast<std::uint8_t*>(output));
    }
    void generic_work(void* input, void* output)
    {
        work(input, static_cast<std::uint8_t*>(output));
    }
    // NOLINTEND(modernize-use-override)

    // For the stream blocks that are made from now on. False if `bits` is an impossible length.
    bool set_stream_frame(unsigned bits)
    {
        const fec_packet frame = framing_.of_bits(bits);
        if (frame.frames > 0)
            packet_ = frame;
        return frame.frames > 0;
    }

    const fec_framing& framing() const { return framing_; }

protected:
    fec_definition(const char* name, fec_framing framing)
        : Generic(name), framing_(std::move(framing))
    {
    }

    virtual void work(const void* input, std::uint8_t* output) = 0;

    fec_framing framing_;
    fec_packet packet_ = framing_.stream_frame();
};

} // namespace gr::mldecode
