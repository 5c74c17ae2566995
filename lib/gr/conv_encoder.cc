// SPDX-License-Identifier: GPL-3.0-or-later

// The convolutional encoder block. It works a step at a time, so no bit waits for a whole period.

#include "conv/code/encoder.h"
#include "gr/input_watch.h"
#include "gr/packet_block.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/mldecode/conv_blocks.h>

#include <algorithm>

namespace gr::mldecode {
namespace {

class encoding_block final : public packet_block<with_large_buffers<conv_encoder>>
{
public:
    encoding_block(const conv_code& code, std::int64_t start_state, const std::string& length_tag)
        : gr::block("conv_encoder", gr::io_signature::make(1, 1, 1),
                    gr::io_signature::make(1, 1, 1)),
          code_(code), start_state_(conv::checked_state(code, start_state)), state_(start_state_)
    {
        set_relative_rate(code.sent_per_period(), code.period());
        set_min_noutput_items(static_cast<int>(code.polys().size()));
        set_tag_propagation_policy(TPP_DONT);
        use_length_tag(length_tag);
    }

    bool start() override
    {
        if (run_.is_new(*this)) {
            state_ = start_state_;
            steps_done_ = 0;
        }
        return packet_block::start();
    }

    void forecast(int, gr_vector_int& required) override { required[0] = required_input(); }

private:
    // The state runs on, but the puncturing starts anew, as a decoder of bursts expects.
    void convert(packet& whole) override
    {
        const auto steps = static_cast<std::int64_t>(whole.length());
        watch_.look(whole.input<std::uint8_t>(), steps, *d_logger);
        state_ = conv::encode_from(code_, state_, 0, whole.input<std::uint8_t>(), steps,
                                   whole.output<std::uint8_t>(code_.code_bits_in(steps)));
        for (gr::tag_t& tag : whole.tags)
            tag.offset = code_.code_bits_in(static_cast<std::int64_t>(tag.offset));
    }

    int stream_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                    gr_vector_void_star& outputs) override
    {
        // A limit on output items may be below one step, for which there is always space.
        room = std::max(room, min_noutput_items());
        const std::int64_t first = steps_done_;
        const std::int64_t sent = code_.code_bits_in(first);
        const std::int64_t steps =
            std::min<std::int64_t>(available[0], code_.steps_in(sent + room) - first);
        const auto* bits = static_cast<const std::uint8_t*>(inputs[0]);
        watch_.look(bits, steps, *d_logger);
        state_ = conv::encode_from(code_, state_, first, bits, steps,
                                   static_cast<std::uint8_t*>(outputs[0]));

        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, steps);
        for (gr::tag_t& tag : tags) {
            const auto step = first + static_cast<std::int64_t>(tag.offset - nitems_read(0));
            tag.offset = nitems_written(0) + (code_.code_bits_in(step) - sent);
            add_item_tag(0, tag);
        }
        steps_done_ += steps;
        consume_each(static_cast<int>(steps));
        return static_cast<int>(code_.code_bits_in(first + steps) - sent);
    }

    conv_code code_;
    std::uint32_t start_state_;
    run_watch run_;
    bit_watch watch_;
    std::uint32_t state_;
    std::int64_t steps_done_ = 0;
};

} // namespace

conv_encoder::sptr conv_encoder::make(const conv_code& code, std::int64_t start_state,
                                      const std::string& length_tag)
{
    return gnuradio::make_block_sptr<encoding_block>(code, start_state, length_tag);
}

} // namespace gr::mldecode
