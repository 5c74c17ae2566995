// SPDX-License-Identifier: GPL-3.0-or-later

// Berlekamp and Massey's algorithm finds the locator, Chien's search its roots, and Forney's
// formula the values (Blahut, "Algebraic Codes for Data Transmission", chapter 7).

#include "reed_solomon/reed_solomon.h"

#include "reed_solomon/field.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>
#include <utility>

namespace gr::mldecode {
namespace {

using galois::field;
using galois::order;
// Lowest power first.
template <std::size_t Terms>
using polynomial = std::array<std::uint8_t, Terms>;

// Extends the locator of `erasures` places to the errors, and returns how many places it has then.
template <std::size_t Terms>
int extend_locator(const field& gf, const std::uint8_t* syndromes, int parity, int erasures,
                   polynomial<Terms>& locator)
{
    using logarithms = std::array<std::uint16_t, Terms>;
    logarithms sums{};
    for (int i = 0; i < parity; ++i)
        sums[i] = gf.log[syndromes[i]];
    logarithms logs;
    std::transform(locator.begin(), locator.end(), logs.begin(),
                   [&](std::uint8_t term) { return gf.log[term]; });

    // The locator before its last growth, with its degree, its discrepancy and its age. A growth
    // makes the present logarithms those, and no array is copied: a wide load would wait for the
    // narrow stores.
    logarithms first_logs = logs, spare_logs;
    std::uint16_t* now = logs.data();
    std::uint16_t* earlier = first_logs.data();
    std::uint16_t* spare = spare_logs.data();
    int earlier_degree = erasures;
    int earlier_miss = 0;
    int age = 1;
    int degree = erasures;
    const auto miss_at = [&](int next) {
        std::uint8_t miss = 0;
        for (int i = 0; i <= degree; ++i)
            miss ^= gf.power[now[i] + sums[next - i]];
        return miss;
    };
    for (int next = erasures; next < parity; ++next, ++age) {
        const std::uint8_t miss = miss_at(next);
        if (miss == 0)
            continue;
        const int log_of_miss = gf.log[miss];
        const int factor = log_of_miss - earlier_miss + (log_of_miss < earlier_miss ? order : 0);
        const bool grows = 2 * degree <= next + erasures;
        std::uint16_t* const changed = grows ? spare : now;
        for (int i = 0; grows && i < age; ++i)
            changed[i] = gf.log[locator[i]];
        for (int i = 0; i <= earlier_degree; ++i) {
            const std::uint8_t term = locator[i + age] ^ gf.power[earlier[i] + factor];
            locator[i + age] = term;
            changed[i + age] = gf.log[term];
        }
        if (grows) {
            spare = std::exchange(earlier, std::exchange(now, changed));
            earlier_degree = degree;
            earlier_miss = log_of_miss;
            degree = next + 1 + erasures - degree;
            age = 0;
        }
    }
    return degree;
}

// Sums every `step`th term from `first` on, at the element whose logarithm is `at`.
std::uint8_t evaluate(const field& gf, const std::uint8_t* terms, int first, int end, int step,
                      int at)
{
    std::uint8_t sum = 0;
    for (int i = first; i < end; i += step)
        sum ^= gf.power[gf.log[terms[i]] + i * at % order];
    return sum;
}

} // namespace

template <int MostParity>
basic_reed_solomon<MostParity>::basic_reed_solomon(int length,
                                                   const reed_solomon_parameters& parameters)
    : length_(length), parity_(parameters.parity),
      first_root_(parameters.first_root.value_or(128 - parity_ / 2)),
      dual_basis_(parameters.dual_basis),
      gap_(parameters.pads_after_data ? full_length - length : 0), generator_{1}
{
    if (parity_ < 1 || parity_ > most_parity || length <= parity_ || length > full_length)
        throw std::invalid_argument(
            "a Reed-Solomon word of " + std::to_string(length) + " bytes cannot have " +
            std::to_string(parity_) + " of parity; it has up to 255, and 1 to " +
            std::to_string(std::min(most_parity, full_length - 1)) + " of them are parity");
    if (dual_basis_ && parameters.field_polynomial != reed_solomon_parameters().field_polynomial)
        throw std::invalid_argument("the dual basis belongs to CCSDS's field, 0x187; any other "
                                    "field needs the conventional basis");
    field_ =
        field::shared(parameters.field_polynomial, parameters.root_step, first_root_, most_parity);
    for (int root = first_root_; root < first_root_ + parity_; ++root) {
        generator_.push_back(0);
        for (std::size_t i = generator_.size() - 1; i > 0; --i)
            generator_[i] ^= field_->times(generator_[i - 1], field_->power[root]);
    }
}

template <int MostParity>
int basic_reed_solomon<MostParity>::banks() const
{
    return (parity_ + galois::roots_in_bank - 1) / galois::roots_in_bank;
}

template <int MostParity>
void basic_reed_solomon<MostParity>::encode(std::uint8_t* word, std::size_t stride) const
{
    const field& gf = *field_;
    const int data = data_size();
    std::array<std::uint8_t, full_length> rest{};
    for (int place = 0; place < data + gap_; ++place) {
        const std::uint8_t byte = place < data ? word[place * stride] : 0;
        const std::uint8_t quotient = rest[place] ^ (dual_basis_ ? gf.from_dual[byte] : byte);
        for (int i = 1; i <= parity_; ++i)
            rest[place + i] ^= gf.times(quotient, generator_[i]);
    }
    for (int place = data; place < length_; ++place)
        word[place * stride] = dual_basis_ ? gf.to_dual[rest[place + gap_]] : rest[place + gap_];
}

template <int MostParity>
auto basic_reed_solomon<MostParity>::syndrome_of(const std::uint8_t* word, std::size_t stride) const
    -> syndrome
{
    const field& gf = *field_;
    polynomial<full_length + 1> terms{};
    for (int place = 0; place < length_; ++place)
        terms[degree_of(place)] =
            dual_basis_ ? gf.from_dual[word[place * stride]] : word[place * stride];
    syndrome sum{};
    for (int bank = 0; bank < banks(); ++bank) {
        const auto part = gf.evaluate_at_roots(bank, terms, length_ + gap_);
        std::copy(part.begin(), part.end(), sum.begin() + bank * galois::roots_in_bank);
    }
    std::fill(sum.begin() + parity_, sum.end(), 0);
    return sum;
}

template <int MostParity>
void basic_reed_solomon<MostParity>::add(syndrome& sum, correction change) const
{
    const std::uint8_t flips = dual_basis_ ? field_->from_dual[change.flips] : change.flips;
    syndrome term{};
    for (int bank = 0; bank < banks(); ++bank) {
        const auto& table = field_->at_roots[bank][degree_of(change.place)];
        for (int i = 0; i < galois::roots_in_bank; ++i)
            term[bank * galois::roots_in_bank + i] =
                table[flips & 15][i] ^ table[16 + (flips >> 4)][i];
    }
    std::fill(term.begin() + parity_, term.end(), 0);
    combine(sum, term);
}

template <int MostParity>
bool basic_reed_solomon<MostParity>::solve(const syndrome& sum, const std::vector<int>& erased,
                                           std::vector<correction>& found) const
{
    return banks() == 1 ? solve_within<galois::roots_in_bank>(sum, erased, found)
                        : solve_within<most_parity>(sum, erased, found);
}

template <int MostParity>
template <int MostDegree>
bool basic_reed_solomon<MostParity>::solve_within(const syndrome& sum,
                                                  const std::vector<int>& erased,
                                                  std::vector<correction>& found) const
{
    const field& gf = *field_;
    const std::uint8_t* const syndromes = sum.data();
    const auto erasures = static_cast<int>(erased.size());
    found.clear();
    if (erasures > parity_)
        return false;

    polynomial<MostDegree + 1> locator{1};
    for (int count = 0; count < erasures; ++count)
        for (int i = count + 1; i > 0; --i)
            locator[i] ^= gf.power[gf.log[locator[i - 1]] + degree_of(erased[count])];
    const int degree = extend_locator(gf, syndromes, parity_, erasures, locator);
    if (2 * degree > parity_ + erasures)
        return false;
    if (degree == 0)
        return true;

    auto values = galois::weighted_sum<256>(
        degree + 1, [&](int i) -> const auto& { return gf.at_places[i]; },
        [&](int i) { return locator[i]; });
    std::fill_n(values.begin() + parity_, gap_, 1);
    std::uint8_t roots = 0;
    for (int power = 0; power < length_ + gap_; ++power)
        roots += values[power] == 0;
    if (roots != degree)
        return false;

    polynomial<MostDegree + 1> evaluator{};
    for (int i = 0; i < degree; ++i)
        for (int j = 0; j <= i; ++j)
            evaluator[i] ^= gf.times(locator[j], syndromes[i - j]);
    for (int power = 0; power < length_ + gap_; ++power) {
        if (values[power] != 0)
            continue;
        const int inverse = order - power;
        const int above = gf.log[evaluate(gf, evaluator.data(), 0, degree, 1, inverse)];
        const int below = gf.log[evaluate(gf, locator.data(), 1, degree + 1, 2, inverse)];
        const std::uint8_t flips =
            gf.power[above + (inverse * first_root_ + order - below) % order];
        const int place = length_ - 1 - power + (power < parity_ ? 0 : gap_);
        found.push_back({place, dual_basis_ ? gf.to_dual[flips] : flips});
    }
    return true;
}

template <int MostParity>
double basic_reed_solomon<MostParity>::chance(int errors, int erasures, double share) const
{
    // Each error's two checks are divided out at once, as 127 errors would overflow.
    double patterns = 1;
    for (int i = 0; i < errors; ++i)
        patterns *= 255 * share * (length_ - erasures - i) / (i + 1) * 0x1p-16;
    return std::ldexp(patterns, -8 * (parity_ - erasures - 2 * errors));
}

template class basic_reed_solomon<64>;
template class basic_reed_solomon<256>;

} // namespace gr::mldecode
