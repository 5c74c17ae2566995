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
    // The last of each word's k bits are this CRC.
    std::optional<crc_code> crc = std::nullopt;
};

struct block_word_report {
    std::int64_t work; // nodes or candidates
    float distance;    // the share of the input's finite magnitude that the codeword contradicts
    std::int16_t corrections; // how many soft bits it contradicts
    bool certified;           // no codeword is more likely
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
    void decode(const float* soft, std::size_t count, std::uint8_t* bits,
                std::uint8_t* codewords = nullptr, block_word_report* reports = nullptr);

private:
    struct workers;
    std::unique_ptr<workers> workers_;
};

} // namespace gr::mldecode
