// SPDX-License-Identifier: GPL-3.0-or-later

// A binary linear block code.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::mldecode {

// What is known of a code beyond its generator. Decoders trust it: a false claim makes them
// certify wrong words.
struct block_code_facts {
    // Every weight that a codeword may have; more do no harm. Empty if nothing is known.
    std::vector<int> weights;
    // For a primitive narrow-sense BCH code, highest power first and with or without a final parity
    // bit: the polynomial of its field (0x13 is x^4 + x + 1), and its designed number of errors.
    unsigned bch_field_polynomial = 0;
    int bch_errors = 0;
    // For an LDPC code: its sparse parity checks, each as the positions of its bits, ascending.
    std::vector<std::vector<int>> sparse_checks = {};
};

// Immutable, and cheap to copy.
class MLDECODE_API block_code
{
public:
    static constexpr int max_length = 1024;

    // `generator` holds k independent rows of `n` bits, one bit to a byte. Throws
    // std::invalid_argument otherwise.
    block_code(int n, const std::vector<std::uint8_t>& generator,
               const block_code_facts& facts = {});

    int n() const;
    int k() const;

    // Turns `count` words of k bits into words of n bits. Only the lowest bit of a byte counts.
    void encode(const std::uint8_t* bits, std::size_t count, std::uint8_t* codewords) const;

private:
    friend class block_code_decoder;
    struct tables;
    std::shared_ptr<const tables> tables_;
};

} // namespace gr::mldecode
