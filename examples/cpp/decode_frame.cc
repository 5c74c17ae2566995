// SPDX-License-Identifier: GPL-3.0-or-later

// Sends a text through the CCSDS convolutional code, damages it, and decodes it with no flowgraph.

#include <gnuradio/mldecode/conv_decoder.h>

#include <cstdio>
#include <exception>

namespace ml = gr::mldecode;

int main()
try {
    const std::string text = "Hello from orbit";
    std::vector<std::uint8_t> bits(8 * text.size());
    for (std::size_t i = 0; i < bits.size(); ++i)
        bits[i] = text[i / 8] >> (7 - i % 8) & 1;

    const ml::conv_code code(7, {79, -109});
    const ml::conv_mode mode = ml::conv_mode::terminated;
    std::vector<std::uint8_t> sent(code.word_length(bits.size(), mode));
    code.encode(bits.data(), bits.size(), mode, sent.data());

    // Positive means 1. Every eleventh value arrives weak and with the wrong sign.
    std::vector<float> soft(sent.size());
    for (std::size_t i = 0; i < sent.size(); ++i)
        soft[i] = (sent[i] ? 1.0F : -1.0F) * (i % 11 == 0 ? -0.5F : 1.0F);

    std::vector<std::uint8_t> decoded(bits.size());
    ml::conv_word_decoder decoder(code, mode);
    const ml::conv_result result = decoder.decode(soft.data(), soft.size(), decoded.data());

    std::string received(text.size(), 0);
    for (std::size_t i = 0; i < decoded.size(); ++i)
        received[i / 8] = static_cast<char>(received[i / 8] << 1 | decoded[i]);
    std::printf("%s (%s)\n", received.c_str(), result.certified ? "certified" : "not certified");
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
