// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/approximate/algebraic.h"

#include <algorithm>
#include <stdexcept>

namespace gr::mldecode::block {
namespace {

// The table has an entry of 2 bytes for each syndrome: 32 MB at this limit.
constexpr int most_table_checks = 24;

class syndrome_table final : public algebraic_decoder
{
public:
    explicit syndrome_table(const code_tables& code)
        : code_(code), last_error_(std::size_t{1} << code.checks, none)
    {
        record(0, 0, (code.min_distance - 1) / 2);
    }

    void clear() override { syndrome_ = 0; }
    void flip(int position) override { syndrome_ ^= column(position); }

    bool locate_errors(std::vector<int>& positions) override
    {
        positions.clear();
        for (limb rest = syndrome_; rest; rest ^= column(positions.back())) {
            if (last_error_[rest] == none)
                return false;
            positions.push_back(last_error_[rest]);
        }
        return true;
    }

private:
    static constexpr std::int16_t none = -1;

    limb column(int position) const { return code_.check_columns[position][0]; }

    void record(limb syndrome, int first, int errors)
    {
        for (int position = first; errors > 0 && position < code_.n; ++position) {
            const limb extended = syndrome ^ column(position);
            if (extended == 0 || last_error_[extended] != none)
                throw std::invalid_argument("the code has a lighter word than its weights claim");
            last_error_[extended] = static_cast<std::int16_t>(position);
            record(extended, position + 1, errors - 1);
        }
    }

    const code_tables& code_;
    std::vector<std::int16_t> last_error_; // by syndrome
    limb syndrome_ = 0;
};

class galois_field
{
public:
    // `order` is the number of its elements other than zero.
    galois_field(unsigned polynomial, int order)
        : order_(order), powers_(2 * order), logs_(order + 1)
    {
        unsigned element = 1;
        for (int exponent = 0; exponent < order; ++exponent) {
            if (element == 0 || (exponent > 0 && element == 1))
                throw std::invalid_argument("bch_field_polynomial is not primitive");
            powers_[exponent] = powers_[exponent + order] = element;
            logs_[element] = exponent;
            element = std::min(2 * element, 2 * element ^ polynomial);
        }
    }

    int order() const { return order_; }
    int power(int exponent) const { return powers_[exponent]; }
    int log(int element) const { return logs_[element]; }
    int times(int a, int b) const { return a && b ? powers_[logs_[a] + logs_[b]] : 0; }
    int over(int a, int b) const { return a ? powers_[logs_[a] + order_ - logs_[b]] : 0; }

private:
    int order_;
    std::vector<int> powers_;
    std::vector<int> logs_;
};

int cyclic_length(const code_tables& code)
{
    const int degree = 31 - __builtin_clz(code.bch_field_polynomial);
    const int length = degree <= 10 ? (1 << degree) - 1 : 0;
    if (length < 3 || (code.n != length && code.n != length + 1) || code.bch_errors < 0 ||
        2 * code.bch_errors >= length)
        throw std::invalid_argument("bch_field_polynomial and bch_errors do not fit the code");
    return length;
}

// Berlekamp and Massey's algorithm, and Chien's search for the roots.
class bch_decoder final : public algebraic_decoder
{
public:
    explicit bch_decoder(const code_tables& code)
        : field_(code.bch_field_polynomial, cyclic_length(code)), errors_(code.bch_errors),
          extended_(code.n > field_.order()), syndromes_(2 * errors_)
    {
    }

    void clear() override
    {
        std::fill(syndromes_.begin(), syndromes_.end(), 0);
        odd_ = false;
    }

    void flip(int position) override
    {
        odd_ = !odd_;
        const int step = field_.order() - 1 - position;
        if (step < 0)
            return;
        int exponent = 0;
        for (int& syndrome : syndromes_) {
            exponent += exponent + step < field_.order() ? step : step - field_.order();
            syndrome ^= field_.power(exponent);
        }
    }

    bool locate_errors(std::vector<int>& positions) override
    {
        const int count = find_locator();
        if (count > errors_)
            return false;
        find_roots(count, positions);
        if (static_cast<int>(positions.size()) != count)
            return false;
        if (extended_ && odd_ != (count % 2 == 1))
            positions.push_back(field_.order());
        return true;
    }

private:
    // Returns the number of errors that locator_ stands for. In a binary code every second
    // discrepancy is zero.
    int find_locator()
    {
        const int size = 2 * errors_ + 1;
        locator_.assign(size, 0);
        locator_[0] = 1;
        earlier_ = locator_;
        int length = 0;
        int shift = 1;
        int earlier_discrepancy = 1;
        for (int step = 0; step < 2 * errors_; step += 2, shift += 2) {
            int discrepancy = 0;
            for (int term = 0; term <= length; ++term)
                discrepancy ^= field_.times(locator_[term], syndromes_[step - term]);
            if (!discrepancy)
                continue;
            replaced_ = locator_;
            const int factor = field_.over(discrepancy, earlier_discrepancy);
            for (int term = shift; term <= step + 1; ++term)
                locator_[term] ^= field_.times(factor, earlier_[term - shift]);
            if (2 * length <= step) {
                length = step + 1 - length;
                earlier_.swap(replaced_);
                earlier_discrepancy = discrepancy;
                shift = 0;
            }
        }
        return length;
    }

    // An error at a position is a root at the primitive element to the power position + 1.
    void find_roots(int degree, std::vector<int>& positions)
    {
        const int order = field_.order();
        values_.assign(order, 1);
        for (int term = 1; term <= degree; ++term) {
            if (!locator_[term])
                continue;
            int exponent = field_.log(locator_[term]);
            for (int& value : values_) {
                exponent += exponent + term < order ? term : term - order;
                value ^= field_.power(exponent);
            }
        }
        positions.clear();
        for (int position = 0; position < order; ++position)
            if (!values_[position])
                positions.push_back(position);
    }

    galois_field field_;
    int errors_;
    bool extended_;
    std::vector<int> syndromes_;
    bool odd_ = false;
    std::vector<int> locator_;
    std::vector<int> earlier_;
    std::vector<int> replaced_;
    std::vector<int> values_;
};

} // namespace

bool has_algebraic_decoder(const code_tables& code)
{
    return code.bch_field_polynomial != 0 || code.checks <= most_table_checks;
}

std::unique_ptr<algebraic_decoder> make_algebraic_decoder(const code_tables& code)
{
    if (code.bch_field_polynomial)
        return std::make_unique<bch_decoder>(code);
    return std::make_unique<syndrome_table>(code);
}

} // namespace gr::mldecode::block
