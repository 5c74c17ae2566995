// SPDX-License-Identifier: GPL-3.0-or-later

// What any algorithm's lister is used for: a word's list, and the search for a frame that passes a
// CRC. Each starts from the answer of the algorithm's decoder, which may have searched deeper.
#pragma once

#include "block/code/word_lister.h"

namespace gr::mldecode::block {

// Holds one thread's scratch memory. `code` must outlive it.
class list_decoder
{
public:
    // `size` is that of every list. `lister` may be null if that is 1.
    list_decoder(const code_tables& code, lister_pointer lister, int size, double clip);

    // The first row of `bits` holds the decoder's answer. Writes `size` rows, and their metrics as
    // block_code_decoder::decode_list does.
    verdict list(const float* soft, std::uint8_t* bits, double* metrics);

    // `bits` hold the decoder's answer for each of a frame's `words`, and `first` is its verdict.
    // Leaves them descrambled: the most likely frame that passes, or else that answer.
    crc_result check(const crc_code& crc, const float* soft, std::size_t words, verdict first,
                     std::uint8_t* bits);

    // The same for a frame of one word. Brings `report` up to date, and `codeword` unless null.
    void check_word(const crc_code& crc, const float* soft, std::uint8_t* bits,
                    std::uint8_t* codeword, block_word_report& report);

private:
    using bit_vector = std::vector<std::uint8_t>;

    struct listed_word {
        double metric;
        bit_vector bits;
    };

    void load(const float* soft);
    const std::uint8_t* codeword_of(const std::uint8_t* bits);
    listed_word listed(const std::uint8_t* codeword) const;
    verdict list_beside(const std::uint8_t* answer, list_length length,
                        std::vector<listed_word>& words);
    double correlation(const std::uint8_t* codeword) const;

    // These get a frame that fails, still scrambled, and change it only to one that passes.
    // `first` is marked as cut short if the list of a single word is.
    crc_result rescue(const crc_code& crc, const float* soft, std::size_t words, verdict& first,
                      std::uint8_t* bits);
    crc_result search_word(const crc_code& crc, const float* soft, verdict& first,
                           std::uint8_t* bits);
    crc_result search_packet(const crc_code& crc, const float* soft, std::size_t words,
                             std::uint8_t* bits);

    // `bits` are still scrambled.
    bool passes(const crc_code& crc, const float* soft, const std::uint8_t* bits,
                std::size_t words);

    const code_tables& code_;
    const lister_pointer lister_;
    const int size_;
    const double clip_;
    std::vector<float> clipped_;
    received_word word_;
    bit_vector codeword_;
    bit_vector descrambled_;
};

} // namespace gr::mldecode::block
