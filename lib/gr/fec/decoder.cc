// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/fec/decoder.h"

#include "conv/bare_decoder.h"
#include "gr/stopping.h"
#include "soft/clip.h"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <stdexcept>
#include <utility>

namespace gr::mldecode {

fec_decoder::fec_decoder(const conv_code& code, conv_mode mode, const conv_options& options,
                         bool padded, std::optional<std::int64_t> frame_size,
                         const packet_options& packets)
    : fec_definition("mldecode_decoder", {code, mode, padded, frame_size})
{
    // The stream block holds back as many bits as the history has items, in whole frames. With at
    // most this much, that is one frame, as for cc_decoder.
    const std::int64_t most = std::max(packet_.bits(), code.code_bits_in(code.k() - 1));
    prepare_ = [code, mode, options, most](engine& made, double sent_share) {
        const auto decoder =
            std::make_shared<conv::bare_decoder>(conv::settings(code, options, sent_share), mode);
        made.decode = [decoder](auto... arguments) { decoder->decode(arguments...); };
        made.look_ahead = mode == conv_mode::streaming ? std::min(decoder->look_ahead(), most) : 0;
    };
    conv_options clipping = options;
    clipping.clip = options.clip.value_or(automatic_clip);
    if (packets.crc)
        check_with([=] { return packet_reader::make(code, mode, packets, clipping); },
                   frame_size.has_value());
    set_sent_share(1);
}

fec_decoder::fec_decoder(const block_code& code, const block_options& options,
                         std::optional<std::int64_t> frame_size, const packet_options& packets)
    : fec_definition("mldecode_decoder", {code, frame_size})
{
    prepare_ = [code, options](engine& made, double) {
        made.decode = [decoder = std::make_shared<block_code_decoder>(code, options), n = code.n()](
                          const float* soft, std::size_t length, std::size_t, std::uint8_t* bits) {
            decoder->decode(soft, length / n, bits);
        };
    };
    if (packets.crc)
        check_with([=] { return packet_reader::make(code, packets, options); },
                   frame_size.has_value());
    set_sent_share(1);
}

// A frame whose length does not fit the CRC goes to the decoder without one, and has failed.
void fec_decoder::check_with(const std::function<std::unique_ptr<packet_reader>()>& make_reader,
                             bool is_sized)
{
    if (is_sized)
        make_reader()->bits_in(packet_.frame_length - framing_.padding());
    prepare_ = [prepare_plain = prepare_, make_reader, counts = counts_,
                log = d_logger](engine& made, double sent_share) {
        prepare_plain(made, sent_share);
        made.decode = [plain = made.decode, reader = std::shared_ptr(make_reader()), counts, log,
                       refused = std::size_t{0}](const float* soft, std::size_t length,
                                                 std::size_t ahead, std::uint8_t* bits) mutable {
            crc_result result;
            try {
                result = reader->decode(soft, length, bits);
            } catch (const std::invalid_argument& fault) {
                if (std::exchange(refused, length) != length)
                    log->error("decoding without the CRC: {:s}", fault.what());
                plain(soft, length, ahead, bits);
            }
            ++(result.crc_ok ? counts->ok : counts->failed);
            counts->rescued += result.crc_ok && result.rank > 0;
        };
    };
}

statistics fec_decoder::stats() const
{
    const auto ok = static_cast<double>(counts_->ok);
    const auto failed = static_cast<double>(counts_->failed);
    return {{"items", ok + failed},
            {"ok", ok},
            {"rescued", static_cast<double>(counts_->rescued)},
            {"failed", failed}};
}

void fec_decoder::set_sent_share(double sent_share)
{
    auto made = std::make_shared<engine>();
    made->sent_share = sent_share;
    prepare_(*made, sent_share);
    engine_ = std::move(made);
}

bool fec_decoder::set_frame_size(unsigned)
{
    throw std::logic_error(
        "fec_decoder cannot learn a packet's exact length from this block. Give it to "
        "fec.tagged_decoder, fec.extended_tagged_decoder or fec.async_decoder, made in Python");
}

void fec_decoder::work(const void* input, std::uint8_t* output)
{
    // The stream block rounds, and may call with half a bit's worth of the history still missing.
    const auto doubtful = static_cast<std::int64_t>(std::ceil(0.5 / framing_.rate()));
    decode(input, packet_.length(), std::max<std::int64_t>(0, engine_->look_ahead - doubtful),
           output);
}

void fec_decoder::decode(const void* input, std::int64_t length, std::int64_t ahead,
                         std::uint8_t* bits)
{
    const float* const soft = as_floats(input, length + ahead);
    // fec_stream_block watches for a stop itself, which is cheaper than for each short frame.
    if (interruption::current())
        return decode_frames(soft, length, ahead, bits);
    const bool ended = runs_to_end([&] { decode_frames(soft, length, ahead, bits); });
    if (!ended) {
        // A stream block goes on through its buffer, which the stopped blocks no longer read.
        std::fill_n(bits, packet_.bits(), 0);
        if (!is_stopped_)
            d_logger->warn("stopped in the middle of decoding; dropping the input in hand");
    }
    is_stopped_ = !ended;
}

void fec_decoder::decode_frames(const float* soft, std::int64_t length, std::int64_t ahead,
                                std::uint8_t* bits)
{
    // Blocks that share the engine must not wait for each other's stop in turn.
    std::unique_lock lock(engine_->in_use, std::try_to_lock);
    while (!lock && !lock.try_lock_for(std::chrono::milliseconds(20)))
        leave_if_overdue();
    // It stays set if an exception passes.
    if (std::exchange(engine_->is_interrupted, true))
        prepare_(*engine_, engine_->sent_share);
    engine_->watch.look(soft, length, *d_logger);
    for (std::int64_t frame = 0; frame < packet_.frames; ++frame)
        engine_->decode(soft + frame * packet_.frame_length,
                        packet_.frame_length - framing_.padding(), ahead,
                        bits + frame * packet_.frame_bits);
    engine_->is_interrupted = false;
}

// What is missing of the packet counts as erased.
const float* fec_decoder::as_floats(const void* input, std::int64_t count)
{
    if (!bytes_ && count >= packet_.length())
        return static_cast<const float*>(input);
    floats_.assign(std::max(count, packet_.length()), 0);
    if (bytes_) {
        // The depuncturer fills in 127.
        const auto* bytes = static_cast<const std::uint8_t*>(input);
        std::transform(bytes, bytes + count, floats_.begin(), [](std::uint8_t byte) {
            return static_cast<float>(byte == 127 ? 0 : byte - 128);
        });
    } else {
        std::copy_n(static_cast<const float*>(input), count, floats_.begin());
    }
    return floats_.data();
}

} // namespace gr::mldecode
