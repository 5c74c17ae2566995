// SPDX-License-Identifier: GPL-3.0-or-later

#include "reed_solomon/field.h"

#include <deque>
#include <mutex>
#include <numeric>
#include <sstream>
#include <stdexcept>
#include <string>

namespace gr::mldecode::galois {
namespace {

template <std::size_t Size, class Exponent>
void fill(multiples<Size>& table, const field& gf, const Exponent& exponent_at)
{
    for (std::size_t i = 0; i < Size; ++i) {
        const std::uint8_t element = gf.power[exponent_at(static_cast<int>(i)) % order];
        for (int nibble = 0; nibble < 16; ++nibble) {
            table[nibble][i] = gf.times(element, nibble);
            table[16 + nibble][i] = gf.times(element, nibble << 4);
        }
    }
}

std::uint8_t trace(const field& gf, std::uint8_t element)
{
    std::uint8_t sum = 0;
    for (int i = 0; i < 8; ++i, element = gf.times(element, element))
        sum ^= element;
    return sum;
}

} // namespace

field::field(int polynomial, int root_step, int first_root, int most_roots)
    : at_roots(most_roots / roots_in_bank), at_places(most_roots + 1)
{
    std::array<std::uint8_t, order> alpha{};
    for (unsigned i = 0, element = 1; i < order; ++i) {
        alpha[i] = element;
        element = element << 1 ^ (element >> 7) * polynomial;
    }
    if (polynomial >> 8 != 1 || polynomial % 2 == 0 ||
        std::count(alpha.begin(), alpha.end(), 1) > 1) {
        std::ostringstream message;
        message << "the Reed-Solomon field's polynomial is " << polynomial << " (0x" << std::hex
                << polynomial << "), which is not primitive of degree 8, as 0x11d and 0x187 are";
        throw std::invalid_argument(message.str());
    }
    if (root_step < 1 || root_step >= order || std::gcd(root_step, order) != 1)
        throw std::invalid_argument("the step between Reed-Solomon roots is " +
                                    std::to_string(root_step) +
                                    ", but must be 1 to 254, and no multiple of 3, 5 or 17");
    if (first_root < 0 || first_root >= order)
        throw std::invalid_argument("the first Reed-Solomon root is " + std::to_string(first_root) +
                                    ", but must be 0 to 254");
    log[0] = log_of_zero;
    for (int i = 0; i < order; ++i) {
        power[i] = power[i + order] = alpha[root_step * i % order];
        log[power[i]] = i;
    }
    // Berlekamp's basis is dual to the powers of alpha^117.
    for (int element = 0; element < 256; ++element) {
        for (int bit = 0; bit < 8; ++bit)
            to_dual[element] |= trace(*this, times(element, alpha[117 * bit % order])) << (7 - bit);
        from_dual[to_dual[element]] = element;
    }
    for (bank& roots : at_roots) {
        for (int degree = 0; degree < order; ++degree)
            fill(roots[degree], *this, [&](int root) { return degree * (first_root + root); });
        first_root += roots_in_bank;
    }
    for (int degree = 0; degree < static_cast<int>(at_places.size()); ++degree)
        fill(at_places[degree], *this, [&](int place) { return degree * (order - place); });
}

std::shared_ptr<const field> field::shared(int polynomial, int root_step, int first_root,
                                           int most_roots)
{
    // For 64 roots, each takes a megabyte, and a millisecond to build.
    constexpr std::size_t most_kept = 8;
    static std::mutex mutex;
    static std::deque<std::pair<std::array<int, 4>, std::shared_ptr<const field>>> kept;
    const std::array key{polynomial, root_step, first_root, most_roots};
    const std::lock_guard lock(mutex);
    for (const auto& [known, tables] : kept)
        if (known == key)
            return tables;
    kept.emplace_front(key, std::make_shared<field>(polynomial, root_step, first_root, most_roots));
    kept.resize(std::min(kept.size(), most_kept));
    return kept.front().second;
}

// Horner's rule, on so many terms at a time that their tables stay in the first cache.
std::array<std::uint8_t, roots_in_bank>
field::evaluate_at_roots(int index, const std::array<std::uint8_t, 256>& terms, int count) const
{
    constexpr int together = 16;
    using lanes = std::int8_t __attribute__((vector_size(16)));
    constexpr std::size_t parts = roots_in_bank / sizeof(lanes);
    const auto part_of = [](const auto& row, std::size_t part) {
        lanes loaded;
        std::memcpy(&loaded, &row[part * sizeof loaded], sizeof loaded);
        return loaded;
    };
    const bank& powers = at_roots[index];
    std::array<lanes, parts> total{};
    for (int first = (count - 1) / together * together; first >= 0; first -= together) {
        const auto added = weighted_sum<roots_in_bank>(
            together, [&](int i) -> const auto& { return powers[i]; },
            [&](int i) { return terms[first + i]; });
        for (std::size_t part = 0; part < parts; ++part) {
            lanes product = part_of(added, part);
            for (int bit = 0; bit < 8; ++bit) {
                const auto& multiple = powers[together][bit < 4 ? 1 << bit : 16 + (1 << (bit - 4))];
                const auto mask = static_cast<std::int8_t>(1 << bit);
                product ^= ((total[part] & mask) == mask) & part_of(multiple, part);
            }
            total[part] = product;
        }
    }
    std::array<std::uint8_t, roots_in_bank> values;
    std::memcpy(values.data(), total.data(), sizeof values);
    return values;
}

} // namespace gr::mldecode::galois
