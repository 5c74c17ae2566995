// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/fec/encoder.h"

#include "conv/code/encoder.h"
#include "gr/stopping.h"

#include <algorithm>

namespace gr::mldecode {

fec_encoder::fec_encoder(const conv_code& code, conv_mode mode, std::int64_t start_state,
                         bool padded, std::optional<std::int64_t> frame_size)
    : fec_definition("mldecode_encoder", {code, mode, padded, frame_size})
{
    engine_->encode = [code, mode, state = conv::checked_state(code, start_state)](
                          const std::uint8_t* bits, std::size_t count, std::uint8_t* out) mutable {
        if (mode == conv_mode::streaming)
            state = conv::encode_from(code, state, 0, bits, static_cast<conv::step>(count), out);
        else
            code.encode(bits, count, mode, out, state);
    };
}

fec_encoder::fec_encoder(const block_code& code, std::optional<std::int64_t> frame_size)
    : fec_definition("mldecode_encoder", {code, frame_size})
{
    engine_->encode = [code](const std::uint8_t* bits, std::size_t count, std::uint8_t* out) {
        code.encode(bits, count / code.k(), out);
    };
}

fec_encoder fec_encoder::with_rate(double rate) const
{
    fec_encoder copy = *this;
    copy.rate_ = rate;
    return copy;
}

fec_encoder fec_encoder::for_async_block(double rate) const
{
    fec_encoder copy = with_rate(rate);
    copy.is_async_ = true;
    return copy;
}

int fec_encoder::get_input_size()
{
    return static_cast<int>(packet_.frames > 0 ? packet_.bits() : offered_bits_);
}

bool fec_encoder::set_frame_size(unsigned bits)
{
    offered_bits_ = bits;
    packet_ = framing_.of_bits(bits);
    return true;
}

void fec_encoder::work(const void* input, std::uint8_t* output)
{
    if (is_async_ && stop_is_overdue()) {
        d_logger->warn("stopped with PDUs waiting; dropping the one in hand");
        leave_if_overdue();
    }
    if (packet_.frames == 0)
        d_logger->error("dropping a packet of {:d} bits: {:s}", offered_bits_, framing_.rule());
    const auto* bits = static_cast<const std::uint8_t*>(input);
    const std::scoped_lock lock(engine_->in_use);
    engine_->watch.look(bits, packet_.bits(), *d_logger);
    for (std::int64_t frame = 0; frame < packet_.frames; ++frame) {
        engine_->encode(bits, packet_.frame_bits, output);
        bits += packet_.frame_bits;
        output += packet_.frame_length;
        std::fill(output - framing_.padding(), output, 0);
    }
}

} // namespace gr::mldecode
