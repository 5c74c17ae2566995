// SPDX-License-Identifier: GPL-3.0-or-later

// Checks a code's definition, and counts its steps and code bits.

#include <gnuradio/mldecode/conv_code.h>

#include "common/choice.h"
#include "conv/code/feedback.h"

#include <algorithm>
#include <stdexcept>

namespace gr::mldecode {
namespace {

using std::to_string;
// A pattern may be as long as a frame. DAB's longest has about 44,000 steps, and DRM's fewer.
constexpr std::size_t longest_period = 65536;

// What the digits of `number` mean as a textbook's octal polynomial, or 0 if they cannot be one.
std::uint64_t as_textbook_octal(std::uint64_t number, int k)
{
    std::uint64_t value = 0;
    for (const char digit : to_string(number)) {
        if (digit > '7')
            return 0;
        value = value * 8 + (digit - '0');
    }
    return value >> k ? 0 : conv::reverse_bits(static_cast<std::uint32_t>(value), k);
}

void check_polynomial(std::int64_t poly, int k)
{
    if (poly == 0)
        throw std::invalid_argument("polynomial 0 taps nothing; each needs at least one tap");
    const std::uint64_t taps = poly < 0 ? 0 - static_cast<std::uint64_t>(poly) : poly;
    const int width = 64 - __builtin_clzll(taps);
    if (width <= k)
        return;
    std::string message = "polynomial " + to_string(poly) + " needs " + to_string(width) +
                          " bits, but the constraint length is " + to_string(k) + ".";
    if (const std::uint64_t meant = as_textbook_octal(taps, k))
        message += " If you meant octal " + to_string(taps) + " as textbooks write it, pass " +
                   (poly < 0 ? "-" : "") + to_string(meant) + ", or say that it is octal.";
    throw std::invalid_argument(message);
}

void check_puncture(const std::vector<std::vector<std::int64_t>>& rows, std::size_t polys)
{
    if (rows.size() != polys)
        throw std::invalid_argument("the puncture pattern has " + to_string(rows.size()) +
                                    " rows, but needs one for each of the " + to_string(polys) +
                                    " polynomials");
    for (const auto& row : rows) {
        if (row.size() != rows[0].size())
            throw std::invalid_argument("the puncture pattern is ragged: its rows have lengths " +
                                        to_string(rows[0].size()) + " and " +
                                        to_string(row.size()) + ", but must be equally long");
        for (const std::int64_t entry : row)
            if (entry != 0 && entry != 1)
                throw std::invalid_argument("the puncture pattern holds " + to_string(entry) +
                                            ", but only 0 (drop) and 1 (keep) have a meaning");
    }
    if (rows[0].empty() || rows[0].size() > longest_period)
        throw std::invalid_argument("the puncture pattern has " + to_string(rows[0].size()) +
                                    " columns, but must have 1 to " + to_string(longest_period));
}

} // namespace

conv_mode conv_mode_named(const std::string& name)
{
    return choose<conv_mode>("mode", name,
                             {{"streaming", conv_mode::streaming},
                              {"terminated", conv_mode::terminated},
                              {"truncated", conv_mode::truncated},
                              {"tailbiting", conv_mode::tailbiting}});
}

conv_code::conv_code(std::int64_t k, std::vector<std::int64_t> polys,
                     std::vector<std::vector<std::int64_t>> puncture)
    : k_(static_cast<int>(k)), polys_(std::move(polys)), sent_before_{0}
{
    if (k < 2 || k > 32)
        throw std::invalid_argument("the constraint length is " + to_string(k) +
                                    ", but must be 2 to 32");
    if (polys_.size() < 2 || polys_.size() > 8)
        throw std::invalid_argument("a code needs 2 to 8 polynomials, not " +
                                    to_string(polys_.size()));
    for (const std::int64_t poly : polys_)
        check_polynomial(poly, k_);

    if (!puncture.empty())
        check_puncture(puncture, polys_.size());
    const auto keeps_all = [](const auto& row) { return !std::count(row.begin(), row.end(), 0); };
    if (std::all_of(puncture.begin(), puncture.end(), keeps_all))
        puncture.assign(polys_.size(), {1});

    for (std::size_t column = 0; column < puncture[0].size(); ++column) {
        for (std::size_t row = 0; row < puncture.size(); ++row)
            if (puncture[row][column])
                sent_places_.push_back(static_cast<int>(column * puncture.size() + row));
        // A word's length would not tell whether it ends before or after such a step.
        if (static_cast<int>(sent_places_.size()) == sent_before_.back())
            throw std::invalid_argument("column " + to_string(column + 1) +
                                        " of the puncture pattern keeps nothing, but each step "
                                        "must send at least one code bit");
        sent_before_.push_back(static_cast<int>(sent_places_.size()));
    }
    if (sent_per_period() == period())
        throw std::invalid_argument("the puncture pattern keeps " + to_string(period()) +
                                    " code bits for as many information bits, but the rate "
                                    "must stay below 1");
}

conv_code conv_code::with_feedback(std::int64_t feedback) const
{
    if (feedback < 1)
        throw std::invalid_argument("feedback is " + to_string(feedback) +
                                    ", but must be positive");
    check_polynomial(feedback, k_);
    if (feedback % 2 == 0)
        throw std::invalid_argument("feedback must tap the newest input: bit 0, or in textbook "
                                    "octal the highest of the constraint length's bits");
    conv_code code = *this;
    code.feedback_ = static_cast<std::uint32_t>(feedback);
    return code;
}

std::int64_t conv_code::code_bits_in(std::int64_t steps) const
{
    if (period() == 1)
        return steps * sent_per_period();
    return steps / period() * sent_per_period() + sent_before_[steps % period()];
}

std::int64_t conv_code::steps_in(std::int64_t count) const
{
    const auto after =
        std::upper_bound(sent_before_.begin(), sent_before_.end(), count % sent_per_period());
    return count / sent_per_period() * period() + (after - sent_before_.begin() - 1);
}

std::size_t conv_code::word_length(std::size_t bits, conv_mode mode) const
{
    return code_bits_in(bits + (mode == conv_mode::terminated ? k_ - 1 : 0));
}

std::size_t conv_code::bits_in_word(std::size_t length, conv_mode mode) const
{
    const std::int64_t tail = mode == conv_mode::terminated ? k_ - 1 : 0;
    const std::int64_t bits = steps_in(length) - tail;
    if (bits < 0)
        throw std::invalid_argument("a terminated word of " + to_string(length) +
                                    " soft bits is shorter than its tail of " +
                                    to_string(code_bits_in(tail)));
    if (mode != conv_mode::streaming && word_length(bits, mode) != length)
        throw std::invalid_argument("a word of " + to_string(length) +
                                    " soft bits ends inside a symbol; the nearest lengths are " +
                                    to_string(word_length(bits, mode)) + " and " +
                                    to_string(word_length(bits + 1, mode)));
    if (mode == conv_mode::tailbiting)
        conv::check_circulation(*this, bits);
    return bits;
}

} // namespace gr::mldecode
