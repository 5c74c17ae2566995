// SPDX-License-Identifier: GPL-3.0-or-later

// The forms of a block code that the decoders work from.
#pragma once

#include "block/code/bit_matrix.h"

#include <gnuradio/mldecode/block_code.h>

#include <array>
#include <memory>
#include <mutex>

namespace gr::mldecode::block {

// Room for any packed word, message or syndrome.
using packed_bits = std::array<limb, block_code::max_length / 64>;

struct section_plan;

struct code_tables {
    code_tables(int length, const std::vector<std::uint8_t>& generator_bits,
                const block_code_facts& facts);

    // The k bits that `generator` turns into this codeword.
    void message_of(const std::uint8_t* codeword, std::uint8_t* bits) const;

    int n;
    int k;
    int checks; // n - k
    bit_matrix generator;

    // A parity-check matrix, with a row here for each of its columns. Check i alone involves
    // check_position[i].
    bit_matrix check_columns;
    std::vector<int> check_position;

    // The message is the codeword's bits at information_set, times message_map.
    std::vector<int> information_set;
    bit_matrix message_map;
    bool systematic = true; // message_map is the identity

    std::vector<int> weights; // ascending from 0; all that a codeword may have
    int min_distance;         // a lower bound
    unsigned bch_field_polynomial;
    int bch_errors;
    std::vector<std::vector<int>> sparse_checks; // the positions in each; empty if not given

    // Takes milliseconds to make, so plan_sections keeps it here for all decoders of this code.
    mutable std::once_flag sections_planned;
    mutable std::shared_ptr<const section_plan> sections;

private:
    bit_matrix find_information_set();
    void derive_checks(const bit_matrix& reduced);
    void adopt_weights(const std::vector<int>& claimed);
    void adopt_sparse_checks(const std::vector<std::vector<int>>& claimed);
};

} // namespace gr::mldecode::block

// The public header must not name this namespace, which would clash with gr::block in users' code.
struct gr::mldecode::block_code::tables : block::code_tables {
    using code_tables::code_tables;
};
