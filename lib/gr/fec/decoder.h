// SPDX-License-Identifier: GPL-3.0-or-later

// Our decoders as definitions for gr-fec's stream block. packet_decoders.h has the other blocks.
#pragma once

#include "gr/fec/definition.h"
#include "gr/input_watch.h"
#include "gr/packet_reader.h"

#include <gnuradio/fec/generic_decoder.h>
#include <gnuradio/mldecode/block_code_decoder.h>
#include <gnuradio/mldecode/conv_decoder.h>

#include <atomic>
#include <functional>
#include <memory>
#include <mutex>
#include <vector>

namespace gr::mldecode {

class MLDECODE_API fec_decoder : public fec_definition<gr::fec::generic_decoder>
{
public:
    fec_decoder(const conv_code& code, conv_mode mode, const conv_options& options, bool padded,
                std::optional<std::int64_t> frame_size, const packet_options& packets);
    fec_decoder(const block_code& code, const block_options& options,
                std::optional<std::int64_t> frame_size, const packet_options& packets);

    // With a CRC, over all blocks that have this definition: "items" (frames), "ok", "rescued"
    // and "failed".
    statistics stats() const;

    // Bytes are gr-fec's soft bits, 48 x + 128.
    void set_bytes(bool bytes) { bytes_ = bytes; }
    // Takes a decoder of its own, for input of which only `sent_share` is not punctured.
    void set_sent_share(double sent_share);

    double rate() override { return framing_.rate(); }
    int get_input_size() override { return static_cast<int>(packet_.length()); }
    int get_output_size() override { return static_cast<int>(packet_.bits()); }
    // Throws std::logic_error: a block that calls this needs one of the packet decoders.
    bool set_frame_size(unsigned bits) override;

    int get_history() override { return static_cast<int>(engine_->look_ahead); }
    float get_shift() override { return bytes_ ? 128 : 0; }
    int get_input_item_size() override { return bytes_ ? 1 : sizeof(float); }
    const char* get_input_conversion() override { return bytes_ ? "uchar" : "none"; }

protected:
    // The input holds `length` soft bits of packet_, and then `ahead` of what follows it.
    void decode(const void* input, std::int64_t length, std::int64_t ahead, std::uint8_t* bits);
    // Whether a stop has cut the last decode() short.
    bool is_stopped() const { return is_stopped_; }

private:
    struct engine {
        std::function<void(const float* soft, std::size_t length, std::size_t ahead,
                           std::uint8_t* bits)>
            decode;
        std::int64_t look_ahead = 0;
        soft_bit_watch watch;
        double sent_share = 1;
        bool is_interrupted = false;
        std::timed_mutex in_use;
    };

    struct crc_counts {
        std::atomic<std::int64_t> ok{0};
        std::atomic<std::int64_t> rescued{0};
        std::atomic<std::int64_t> failed{0};
    };

    void check_with(const std::function<std::unique_ptr<packet_reader>()>& make_reader,
                    bool is_sized);
    void work(const void* input, std::uint8_t* output) override;
    void decode_frames(const float* soft, std::int64_t length, std::int64_t ahead,
                       std::uint8_t* bits);
    const float* as_floats(const void* input, std::int64_t count);

    std::function<void(engine&, double sent_share)> prepare_;
    std::shared_ptr<engine> engine_;
    std::shared_ptr<crc_counts> counts_ = std::make_shared<crc_counts>();
    bool bytes_ = false;
    bool is_stopped_ = false;
    std::vector<float> floats_;
};

} // namespace gr::mldecode
