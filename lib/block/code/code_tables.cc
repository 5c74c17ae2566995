// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/code/code_tables.h"
#include "common/interruption.h"

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <string>

namespace gr::mldecode {
namespace block {

code_tables::code_tables(int length, const std::vector<std::uint8_t>& generator_bits,
                         const block_code_facts& facts)
    : n(length), bch_field_polynomial(facts.bch_field_polynomial), bch_errors(facts.bch_errors)
{
    if (n < 1 || n > block_code::max_length)
        throw std::invalid_argument("the block length must be 1 to 1024, not " + std::to_string(n));
    const std::size_t rows = generator_bits.size() / n;
    if (rows < 1 || rows > static_cast<std::size_t>(n) || generator_bits.size() % n)
        throw std::invalid_argument(
            "the generator must have 1 to n whole rows of n = " + std::to_string(n) +
            " bits, but it has " + std::to_string(generator_bits.size()) + " bits");
    k = static_cast<int>(rows);
    checks = n - k;
    generator = bit_matrix(k, n);
    for (int index = 0; index < k * n; ++index) {
        if (generator_bits[index] > 1)
            throw std::invalid_argument("the generator must hold only 0 and 1, not " +
                                        std::to_string(generator_bits[index]));
        if (generator_bits[index])
            flip_bit(generator[index / n], index % n);
    }
    derive_checks(find_information_set());
    adopt_weights(facts.weights);
    adopt_sparse_checks(facts.sparse_checks);
}

// Returns the generator, reduced to the identity on the information set.
bit_matrix code_tables::find_information_set()
{
    std::vector<int> column_weight(n);
    message_map = bit_matrix(k, k);
    for (int row = 0; row < k; ++row) {
        for_each_one(generator[row], generator.limbs(), [&](int bit) { ++column_weight[bit]; });
        flip_bit(message_map[row], row);
    }
    bit_matrix reduced = generator;
    for (int row = 0; row < k; ++row) {
        // The lightest column finds the identity in a systematic generator, wherever it stands.
        int pivot = -1;
        for_each_one(reduced[row], reduced.limbs(), [&](int bit) {
            if (pivot < 0 || column_weight[bit] < column_weight[pivot])
                pivot = bit;
        });
        if (pivot < 0)
            throw std::invalid_argument(
                "row " + std::to_string(row) +
                " of the generator (counting from 0) is zero or a sum of earlier rows, so "
                "different messages would share a codeword");
        information_set.push_back(pivot);
        for (int other = 0; other < k; ++other)
            if (other != row && has_bit(reduced[other], pivot)) {
                reduced.add_row_to(row, reduced[other]);
                message_map.add_row_to(row, message_map[other]);
                systematic = false;
            }
    }
    return reduced;
}

void code_tables::derive_checks(const bit_matrix& reduced)
{
    check_columns = bit_matrix(n, checks);
    for (int position = 0; position < n; ++position) {
        if (std::count(information_set.begin(), information_set.end(), position))
            continue;
        const int check = static_cast<int>(check_position.size());
        check_position.push_back(position);
        flip_bit(check_columns[position], check);
        for (int row = 0; row < k; ++row)
            if (has_bit(reduced[row], position))
                flip_bit(check_columns[information_set[row]], check);
    }
}

void code_tables::adopt_weights(const std::vector<int>& claimed)
{
    for (int weight = 0; weight <= n; ++weight)
        if (weight == 0 || claimed.empty() || std::count(claimed.begin(), claimed.end(), weight))
            weights.push_back(weight);
    for (int row = 0; row < k; ++row) {
        int weight = 0;
        for_each_one(generator[row], generator.limbs(), [&](int) { ++weight; });
        if (!std::binary_search(weights.begin(), weights.end(), weight))
            throw std::invalid_argument("the code's weights leave out " + std::to_string(weight) +
                                        ", which a row of its generator has");
    }
    min_distance = weights[1];
}

void code_tables::adopt_sparse_checks(const std::vector<std::vector<int>>& claimed)
{
    for (const std::vector<int>& check : claimed) {
        const std::string name = "sparse check " + std::to_string(sparse_checks.size());
        int last = -1;
        for (const int position : check) {
            if (position <= last || position >= n)
                throw std::invalid_argument(name + " must have ascending positions from 0 to " +
                                            std::to_string(n - 1) + ", but it has " +
                                            std::to_string(position));
            last = position;
        }
        for (int row = 0; row < k; ++row) {
            const auto is_one = [&](int position) { return has_bit(generator[row], position); };
            if (std::count_if(check.begin(), check.end(), is_one) % 2)
                throw std::invalid_argument("row " + std::to_string(row) +
                                            " of the generator fails " + name);
        }
        sparse_checks.push_back(check);
    }
}

void code_tables::message_of(const std::uint8_t* codeword, std::uint8_t* bits) const
{
    const int count = k;
    const int* positions = information_set.data();
    for (int row = 0; row < count; ++row)
        bits[row] = codeword[positions[row]];
    if (systematic)
        return;
    packed_bits message;
    message_map.sum_rows(bits, k, message.data());
    unpack(message.data(), k, bits);
}

} // namespace block

block_code::block_code(int n, const std::vector<std::uint8_t>& generator,
                       const block_code_facts& facts)
    : tables_(std::make_shared<tables>(n, generator, facts))
{
}

int block_code::n() const
{
    return tables_->n;
}

int block_code::k() const
{
    return tables_->k;
}

void block_code::encode(const std::uint8_t* bits, std::size_t count, std::uint8_t* codewords) const
{
    block::packed_bits codeword;
    for (std::size_t word = 0; word < count; ++word) {
        stop_if_interrupted(word);
        tables_->generator.sum_rows(bits + word * k(), k(), codeword.data());
        block::unpack(codeword.data(), n(), codewords + word * n());
    }
}

} // namespace gr::mldecode
