// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/fec/stream_block.h"

#include "gr/scheduling.h"
#include "gr/stopping.h"

namespace gr::mldecode {
namespace {

constexpr int buffered_bits = 1 << 15;
// Reading the clock takes as long as decoding a few bits. Even the slowest search gets through this
// many in a fraction of a second.
constexpr int bits_between_clock_reads = 128;

class frame_block : public with_large_buffers<fec_stream_block>
{
public:
    explicit frame_block(fec_decoder definition)
        : definition_(std::move(definition)), frame_bits_(definition_.get_output_size()),
          frame_length_(definition_.get_input_size()), look_ahead_(definition_.get_history())
    {
        set_relative_rate(frame_bits_, frame_length_);
        set_output_multiple(frame_bits_);
        request_buffers(std::max(buffered_bits / frame_bits_, 1) * frame_bits_, frame_bits_);
    }

    void forecast(int output_items, gr_vector_int& required) override
    {
        required[0] = output_items / frame_bits_ * frame_length_ + look_ahead_;
    }

    int general_work(int output_items, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const int ready =
            std::min(output_items / frame_bits_, (available[0] - look_ahead_) / frame_length_);
        const auto* soft = static_cast<const float*>(inputs[0]);
        auto* bits = static_cast<std::uint8_t*>(outputs[0]);
        const pmt::pmt_t key = pmt::intern(definition_.alias());
        const pmt::pmt_t source = alias_pmt();
        int done = 0;
        const bool ended = runs_to_end([&] {
            const time_slice time;
            for (int timed = 0; done < ready * frame_bits_;) {
                if (done - timed >= bits_between_clock_reads) {
                    if (time.is_over())
                        break;
                    timed = done;
                }
                definition_.generic_work(soft, bits + done);
                soft += frame_length_;
                done += frame_bits_;
                add_item_tag(0, nitems_written(0) + done, key, pmt::PMT_T, source);
            }
        });
        if (!ended) {
            d_logger->warn("stopped in the middle of decoding; dropping the input in hand");
            return 0;
        }
        consume_each(done / frame_bits_ * frame_length_);
        return done;
    }

private:
    fec_decoder definition_;
    int frame_bits_;
    int frame_length_;
    int look_ahead_;
};

} // namespace

fec_stream_block::fec_stream_block()
    : gr::block("fec_decoder", gr::io_signature::make(1, 1, sizeof(float)),
                gr::io_signature::make(1, 1, 1))
{
}

std::shared_ptr<fec_stream_block> fec_stream_block::make(const fec_decoder& definition)
{
    return gnuradio::make_block_sptr<frame_block>(definition);
}

} // namespace gr::mldecode
