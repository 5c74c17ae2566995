// SPDX-License-Identifier: GPL-3.0-or-later

// Our encoders as definitions for gr-fec's stream, tagged and async blocks.
#pragma once

#include "gr/fec/definition.h"
#include "gr/input_watch.h"

#include <gnuradio/fec/generic_encoder.h>

#include <functional>
#include <memory>
#include <mutex>

namespace gr::mldecode {

class MLDECODE_API fec_encoder : public fec_definition<gr::fec::generic_encoder>
{
public:
    fec_encoder(const conv_code& code, conv_mode mode, std::int64_t start_state, bool padded,
                std::optional<std::int64_t> frame_size);
    fec_encoder(const block_code& code, std::optional<std::int64_t> frame_size);

    // The packed async block multiplies its MTU by rate() to size a buffer, so it needs a rate that
    // allows for the tails.
    fec_encoder with_rate(double rate) const;
    // The same for the async block, whose backlog of PDUs it ends when the flowgraph stops.
    fec_encoder for_async_block(double rate) const;

    double rate() override { return rate_; }
    int get_input_size() override;
    int get_output_size() override { return static_cast<int>(packet_.length()); }
    bool set_frame_size(unsigned bits) override;

private:
    struct engine {
        std::function<void(const std::uint8_t* bits, std::size_t count, std::uint8_t* out)> encode;
        bit_watch watch;
        std::mutex in_use;
    };

    void work(const void* input, std::uint8_t* output) override;

    std::shared_ptr<engine> engine_ = std::make_shared<engine>();
    double rate_ = 1 / framing_.rate();
    std::int64_t offered_bits_ = 0;
    bool is_async_ = false;
};

} // namespace gr::mldecode
