// SPDX-License-Identifier: GPL-3.0-or-later

// A Reed-Solomon code of bytes and its soft-decision decoder, without GNU Radio.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

namespace gr::mldecode {

// The generator's roots are alpha^(root_step * (first_root + i)), for i below n - k. In CCSDS's
// field they are by default CCSDS's: a step of 11, from 128 - (n - k) / 2. In others both are 1.
struct reed_solomon_settings {
    int field = 0x187; // a primitive polynomial of degree 8
    std::optional<int> first_root = std::nullopt;
    std::optional<int> root_step = std::nullopt;
    bool dual_basis = false; // for CCSDS's field only
};

// Words of n bytes, of which the first k are the data. Immutable, and cheap to copy.
class MLDECODE_API reed_solomon_code
{
public:
    static constexpr int max_length = 255;

    // A shorter word leaves out zeros before its data. Throws std::invalid_argument.
    explicit reed_solomon_code(int n, int k, const reed_solomon_settings& settings = {});

    int n() const;
    int k() const;
    int first_root() const;
    int root_step() const;

    // Turns `count` words of 8k bits into words of 8n bits, with each byte's highest bit first.
    // Bits stand one to a byte, of which only the lowest bit counts.
    void encode(const std::uint8_t* bits, std::size_t count, std::uint8_t* codewords) const;

private:
    friend class reed_solomon_decoder;
    struct tables;
    std::shared_ptr<const tables> tables_;
};

struct reed_solomon_options {
    std::string algorithm = "auto"; // or "hard", which never searches
    std::int64_t max_work = 1024;   // trials for each word
    unsigned threads = 1;           // 0: one for each core
};

// A word that has failed has no corrections, and a distance of 1.
struct reed_solomon_report {
    std::int64_t work; // trials
    float distance;    // the share of the input's finite magnitude that the codeword contradicts
    std::int16_t corrections; // how many soft bits it contradicts
    std::int16_t corrected;   // how many bytes of the hard decisions it changes
    bool certified;           // no codeword is more likely
    bool failed;              // no codeword was found, and the output is the hard decisions
};

// Each word's answer depends on that word alone.
class MLDECODE_API reed_solomon_decoder
{
public:
    // Throws std::invalid_argument for bad options.
    explicit reed_solomon_decoder(const reed_solomon_code& code,
                                  const reed_solomon_options& options = {});

    // Decodes `count` words of 8n soft bits into words of 8k `bits`, and returns how many failed.
    // Where they are not null, `codewords` gets 8n bits and `reports` one entry for each word.
    std::size_t decode(const float* soft, std::size_t count, std::uint8_t* bits,
                       std::uint8_t* codewords = nullptr,
                       reed_solomon_report* reports = nullptr) const;

private:
    std::shared_ptr<const reed_solomon_code::tables> tables_;
    reed_solomon_options options_;
};

} // namespace gr::mldecode
