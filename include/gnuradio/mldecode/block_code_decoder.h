// SPDX-License-Identifier: GPL-3.0-or-later

// Soft-decision decoding of a block code, without GNU Radio.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/mldecode/block_code.h>
#include <gnuradio/mldecode/crc.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace gr::mldecode {

// The manual's page on block codes explains each, with its default. An option that the algorithm
// does not take must be left unset.
struct block_options {
    std::string algorithm = "auto";
    std::optional<std::int64_t> max_work; // for each word
    unsigned threads = 1;                 // 0: one for each core

    std::optional<bool> exact;            // auto
    std::optional<int> order;             // osd
    std::optional<std::string> bounds;    // sphere
    std::optional<int> iterations;        // hartmann-rudolph
    std::optional<double> noise_variance; // hartmann-rudolph
    std::optional<std::string> patterns;  // chase
    std::optional<int> positions;         // chase
    std::optional<int> masks;             // erasure-masks, partial-syndrome
    std::optional<int> errors;            // erasure-masks, partial-syndrome
    std::optional<int> redundancy;        // partial-syndrome

    // Limits each word's soft bits to this multiple of its level. 2 suits spikes.
    std::optional<double> clip = std::nullopt;

    // How many of the most likely words may be tried. By default, crc->safe_list_size().
    std::optional<int> list_size = std::nullopt;
    // It ends the k bits of each word, or for decode_packet() those of the last.
    std::optional<crc_code> crc = std::nullopt;
};

struct block_word_report {
    std::int64_t work; // nodes or candidates
    float distance;    // the share of the input's finite magnitude that the codeword contradicts
    std::int16_t corrections; // how many soft bits it contradicts
    bool certified;           // no codeword is more likely
    bool cut_short = false;   // max_work ended a search that would have gone on
    // With a CRC, as in crc_result, which then says what `certified` means too.
    bool crc_ok = true;
    std::int32_t rank = 0;
};

struct block_list_report {
    std::int64_t work;
    bool certified; // no codeword outside the list is more likely than its last
};

// One thread at a time may use a decoder. Each word's answer depends on that word alone.
class MLDECODE_API block_code_decoder
{
public:
    // Throws std::invalid_argument for bad options, or an algorithm that cannot serve the code.
    explicit block_code_decoder(const block_code& code, const block_options& options = {});
    block_code_decoder(block_code_decoder&&) noexcept;
    block_code_decoder& operator=(block_code_decoder&&) noexcept;
    ~block_code_decoder();

    // Decodes `count` words of n soft bits into words of k `bits`. Where they are not null,
    // `codewords` gets n bits and `reports` one entry for each word.
    //
    // With a CRC, `bits` are descrambled and end in it: the most likely word of the list that
    // passes, or else the most likely one. Throws std::invalid_argument if it does not fit k bits.
    void decode(const float* soft, std::size_t count, std::uint8_t* bits,
                std::uint8_t* codewords = nullptr, block_word_report* reports = nullptr);

    // The same for `count` words that are one frame, with one CRC at their end. The list is of
    // whole frames. Without a CRC, every frame is ok.
    crc_result decode_packet(const float* soft, std::size_t count, std::uint8_t* bits);

    // How many words decode_list() will give: `size`, or all that a small code has. Throws
    // std::invalid_argument if that is too many, or if the algorithm has no list.
    std::size_t words_in_list(std::size_t size) const;

    // For each of `count` words, writes that many rows of k `bits`, the most likely first. The CRC
    // plays no part. Where they are not null, `metrics` gets each row's correlation with the finite
    // soft bits, which is minus infinity if it contradicts an infinite one, and `reports` gets an
    // entry for each list. If a search is cut short, its last row may repeat, with that metric.
    void decode_list(const float* soft, std::size_t count, std::size_t size, std::uint8_t* bits,
                     double* metrics = nullptr, block_list_report* reports = nullptr);

private:
    struct workers;
    std::unique_ptr<workers> workers_;
};

} // namespace gr::mldecode
