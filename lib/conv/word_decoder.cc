// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes a word that is in memory: a frame, or a stream that need not be copied.

#include "conv/frame/frame_decoder.h"
#include "conv/stream/stream_follower.h"

#include <stdexcept>

namespace gr::mldecode {

class conv_word_decoder::implementation
{
public:
    explicit implementation(conv_code definition) : code(std::move(definition)) {}

    conv_result decode_stream(soft_pointer soft, std::size_t length, std::uint8_t* bits,
                              unsigned threads) const
    {
        const auto end = static_cast<std::int64_t>(length);
        const conv::step steps = code.steps_in(end);
        stream->reset();
        stream->decode({soft, 0, end, steps}, {0, steps}, bits, threads);
        return {stream->totals().work, stream->totals().uncertified_bits == 0};
    }

    conv_code code;
    conv_mode mode = conv_mode::streaming;
    std::unique_ptr<conv::frame_decoder> frames;
    std::unique_ptr<conv::stream_follower> stream;
};

conv_word_decoder::conv_word_decoder(const conv_code& code, conv_mode mode,
                                     const conv_options& options)
    : implementation_(std::make_unique<implementation>(code))
{
    const conv::settings checked(code, options);
    conv::check_register(checked, mode);
    implementation_->mode = mode;
    if (mode == conv_mode::streaming)
        implementation_->stream = std::make_unique<conv::stream_follower>(checked);
    else if (options.sync)
        throw std::invalid_argument(
            "sync is for streaming mode; a frame begins with its first soft bit");
    else
        implementation_->frames =
            std::make_unique<conv::frame_decoder>(checked, mode, conv::proof::wanted);
}

conv_word_decoder::~conv_word_decoder() = default;

conv_result conv_word_decoder::decode(const float* soft, std::size_t length, std::uint8_t* bits,
                                      unsigned threads)
{
    if (implementation_->frames)
        return implementation_->frames->decode(soft, length, bits);
    return implementation_->decode_stream(soft, length, bits, threads);
}

conv_result conv_word_decoder::decode_bytes(const std::int8_t* soft, std::size_t length,
                                            std::uint8_t* bits, unsigned threads)
{
    if (implementation_->stream)
        return implementation_->decode_stream(soft, length, bits, threads);
    return decode(std::vector<float>(soft, soft + length).data(), length, bits, threads);
}

void conv_word_decoder::decode_batch(const float* soft, std::size_t words, std::size_t length,
                                     std::uint8_t* bits, conv_result* results)
{
    const implementation& self = *implementation_;
    if (self.frames) {
        self.frames->decode_batch(soft, words, length, bits, results);
        return;
    }
    const std::size_t count = self.code.bits_in_word(length, self.mode);
    for (std::size_t word = 0; word < words; ++word)
        results[word] = decode(soft + word * length, length, bits + word * count);
}

conv_signal conv_word_decoder::signal() const
{
    return implementation_->stream ? implementation_->stream->signal() : conv_signal{};
}

} // namespace gr::mldecode
