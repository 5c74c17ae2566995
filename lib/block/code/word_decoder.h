// SPDX-License-Identifier: GPL-3.0-or-later

// What all block-code algorithms share.
//
// A codeword's metric is its correlation discrepancy: the total magnitude of the soft bits that it
// contradicts. The codeword with the least is the most likely one, and a sum of non-negative terms
// loses nothing to cancellation. A set of flipped bits has a metric in the same way.
#pragma once

#include "block/code/code_tables.h"

#include <gnuradio/mldecode/block_code_decoder.h>

#include <limits>

namespace gr::mldecode::block {

// Larger magnitudes count as this one, of which a whole word still sums to a finite float.
// They would swamp a word's distance, so they count in it only if the codeword contradicts one.
constexpr float certain = 1e35F;
constexpr double infinite_metric = std::numeric_limits<double>::infinity();

struct received_word {
    std::vector<float> reliability; // 0 for NaN
    std::vector<std::uint8_t> hard;
};

struct verdict {
    std::int64_t work;
    bool certified;
    bool cut_short = false;
};

// `word` must have the code's length already.
void receive(const float* soft, received_word& word);
block_word_report report_on(const received_word& word, verdict outcome,
                            const std::uint8_t* codeword);

// Holds one thread's scratch memory. `code` must outlive it.
class batch_decoder
{
public:
    virtual ~batch_decoder() = default;

    // As block_code_decoder::decode.
    virtual void decode(const float* soft, std::size_t count, std::uint8_t* bits,
                        std::uint8_t* codewords, block_word_report* reports) = 0;

    // The fewest words that are worth handing to another thread.
    virtual std::size_t grain() const { return 1; }
};

using decoder_pointer = std::unique_ptr<batch_decoder>;

// An algorithm that takes one word at a time.
class word_decoder : public batch_decoder
{
public:
    void decode(const float* soft, std::size_t count, std::uint8_t* bits, std::uint8_t* codewords,
                block_word_report* reports) final;

protected:
    explicit word_decoder(const code_tables& code);

    virtual verdict find(const received_word& word, std::uint8_t* codeword) = 0;

    const code_tables& code_;

private:
    received_word word_;
    std::vector<std::uint8_t> unwanted_codeword_;
};

} // namespace gr::mldecode::block
