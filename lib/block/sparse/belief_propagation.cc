// SPDX-License-Identifier: GPL-3.0-or-later

// Messages are likelihood ratios and not their logarithms, so the tanh rule takes only products and
// quotients: tanh(L / 2) is (1 - r) / (1 + r) for the ratio r = exp(-L).

#include "block/sparse/belief_propagation.h"

#include "block/sparse/llr_scale.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace gr::mldecode::block {
namespace {

// These keep a ratio within a double, whose logarithm ends at 709: a message's LLR is at most 21.4,
// and 100 + 24 * 21.4 is 614.
constexpr double surest_check = 1 - 1e-9;
constexpr double largest_channel_llr = 100;
constexpr std::size_t most_checks_on_a_bit = 24;
// Twice that of the densest standard codes, such as 10GBASE-T's.
constexpr std::size_t most_bits_in_a_check = 64;

// A double's bits, read as an integer, follow its logarithm to within a tenth of a binary digit.
float rough_log2(double ratio)
{
    std::int64_t bits = 0;
    std::memcpy(&bits, &ratio, sizeof bits);
    return static_cast<float>(bits - (std::int64_t{1023} << 52)) * 0x1p-52F;
}

} // namespace

bool suits_belief_propagation(const code_tables& code)
{
    std::vector<std::vector<int>> checks_on(code.n);
    std::vector<int> shared_bits(code.sparse_checks.size());
    int edges = 0;
    int four_cycles = 0;
    int index = 0;
    for (const std::vector<int>& check : code.sparse_checks) {
        if (check.size() > most_bits_in_a_check)
            return false;
        std::fill_n(shared_bits.begin(), index, 0);
        for (const int position : check) {
            if (checks_on[position].size() == most_checks_on_a_bit)
                return false;
            for (const int earlier : checks_on[position])
                four_cycles += shared_bits[earlier]++;
            checks_on[position].push_back(index);
            ++edges;
        }
        ++index;
    }
    // Designed codes have no cycle of length 4, and random ones few.
    return index >= code.checks && four_cycles < edges;
}

belief_propagation::belief_propagation(const code_tables& code) : code_(code), posteriors_(code.n)
{
    for (const std::vector<int>& check : code.sparse_checks)
        messages_.resize(messages_.size() + check.size());
}

void belief_propagation::start(const received_word& word)
{
    const double scale = llr_scale(word.reliability, static_cast<double>(code_.k) / code_.n);
    for (int position = 0; position < code_.n; ++position) {
        const double llr = std::min(scale * word.reliability[position], largest_channel_llr);
        posteriors_[position] = std::exp((2 * word.hard[position] - 1) * llr);
    }
    std::fill(messages_.begin(), messages_.end(), 1);
}

void belief_propagation::iterate()
{
    double* messages = messages_.data();
    for (const std::vector<int>& check : code_.sparse_checks) {
        double extrinsic[most_bits_in_a_check];
        double tanh[most_bits_in_a_check];
        double product_before[most_bits_in_a_check];
        double product = surest_check;
        for (std::size_t bit = 0; bit < check.size(); ++bit) {
            extrinsic[bit] = posteriors_[check[bit]] / messages[bit];
            tanh[bit] = (1 - extrinsic[bit]) / (1 + extrinsic[bit]);
            product_before[bit] = product;
            product *= tanh[bit];
        }
        double product_after = 1;
        for (std::size_t bit = check.size(); bit-- > 0;) {
            const double others = product_before[bit] * product_after;
            product_after *= tanh[bit];
            messages[bit] = (1 - others) / (1 + others);
            posteriors_[check[bit]] = extrinsic[bit] * messages[bit];
        }
        messages += check.size();
    }
}

bool belief_propagation::decide(std::uint8_t* bits) const
{
    std::transform(posteriors_.begin(), posteriors_.end(), bits,
                   [](double ratio) { return ratio > 1; });
    for (const std::vector<int>& check : code_.sparse_checks) {
        int parity = 0;
        for (const int position : check)
            parity ^= bits[position];
        if (parity)
            return false;
    }
    // The sparse checks need not be all that the code has.
    packed_bits syndrome{};
    code_.check_columns.sum_rows(bits, code_.n, syndrome.data());
    return syndrome == packed_bits{};
}

void belief_propagation::add_llrs_to(std::vector<float>& sums) const
{
    for (int position = 0; position < code_.n; ++position)
        sums[position] += rough_log2(posteriors_[position]);
}

} // namespace gr::mldecode::block
