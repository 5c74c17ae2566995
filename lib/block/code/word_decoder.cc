// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/code/word_decoder.h"
#include "common/interruption.h"

#include <cmath>

namespace gr::mldecode::block {

word_decoder::word_decoder(const code_tables& code)
    : code_(code), word_{std::vector<float>(code.n), std::vector<std::uint8_t>(code.n)},
      unwanted_codeword_(code.n)
{
}

void word_decoder::decode(const float* soft, std::size_t count, std::uint8_t* bits,
                          std::uint8_t* codewords, block_word_report* reports)
{
    const int n = code_.n;
    for (std::size_t index = 0; index < count; ++index, soft += n) {
        stop_if_interrupted();
        receive(soft, word_);
        std::uint8_t* codeword = codewords ? codewords + index * n : unwanted_codeword_.data();
        const verdict outcome = find(word_, codeword);
        code_.message_of(codeword, bits + index * code_.k);
        if (reports)
            reports[index] = report_on(word_, outcome, codeword);
    }
}

void receive(const float* soft, received_word& word)
{
    const auto n = static_cast<int>(word.hard.size());
    float* reliability = word.reliability.data();
    std::uint8_t* hard = word.hard.data();
    for (int position = 0; position < n; ++position) {
        const float magnitude = std::isnan(soft[position]) ? 0 : std::abs(soft[position]);
        reliability[position] = magnitude < certain ? magnitude : certain;
    }
    for (int position = 0; position < n; ++position)
        hard[position] = soft[position] > 0;
}

block_word_report report_on(const received_word& word, verdict outcome,
                            const std::uint8_t* codeword)
{
    double metric = 0;
    double total = 0;
    int certainties = 0;
    int corrections = 0;
    for (std::size_t position = 0; position < word.hard.size(); ++position) {
        const float magnitude = word.reliability[position];
        const float lost = magnitude * static_cast<float>(codeword[position] ^ word.hard[position]);
        total += magnitude < certain ? magnitude : 0;
        certainties += magnitude >= certain;
        metric += lost;
        corrections += lost > 0;
    }
    if (metric >= certain)
        total += certainties * double{certain};
    return {outcome.work, metric > 0 ? static_cast<float>(metric / total) : 0,
            static_cast<std::int16_t>(corrections), outcome.certified, outcome.cut_short};
}

} // namespace gr::mldecode::block
