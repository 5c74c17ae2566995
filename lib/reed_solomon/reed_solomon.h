// SPDX-License-Identifier: GPL-3.0-or-later

// Reed-Solomon codes of bytes, with errors and erasures.
//
// A search tries thousands of variants of one word. Syndromes are linear, so decoding is split
// there: a variant costs a few additions to the syndrome, and one call of solve().
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/mldecode/reed_solomon_parameters.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

namespace gr::mldecode {

namespace galois {
struct field;
}

struct byte_correction {
    int place; // 0 is the word's first byte
    std::uint8_t flips;
};

// A search's time goes with the size of a syndrome, so that is fixed when compiling.
template <int MostParity>
class MLDECODE_API basic_reed_solomon
{
public:
    static constexpr int full_length = 255;
    static constexpr int most_parity = MostParity;

    // Zeros follow the first parity() bytes.
    using syndrome = std::array<std::uint8_t, most_parity>;

    using correction = byte_correction;

    // A `length` under 255 shortens the code. Throws std::invalid_argument.
    basic_reed_solomon(int length, const reed_solomon_parameters& parameters);

    int length() const { return length_; }
    int parity() const { return parity_; }

    // Writes the parity behind the data. A word's bytes lie `stride` apart.
    void encode(std::uint8_t* word, std::size_t stride) const;

    syndrome syndrome_of(const std::uint8_t* word, std::size_t stride) const;
    void add(syndrome& sum, correction change) const;
    static void combine(syndrome& sum, syndrome other)
    {
        for (int i = 0; i < most_parity; ++i)
            sum[i] ^= other[i];
    }

    // False unless a codeword lies within 2 * errors + erasures <= parity. The places in `erased`
    // must differ. `found` has them all, if only with no flips, and the errors.
    bool solve(const syndrome& sum, const std::vector<int>& erased,
               std::vector<correction>& found) const;

    // The chance that a random word is solved with exactly so many errors, if only a `share` of all
    // wrong bytes would be believed.
    double chance(int errors, int erasures, double share = 1) const;

private:
    // The power of x that a byte stands for.
    int degree_of(int place) const
    {
        return length_ - 1 - place + (place < data_size() ? gap_ : 0);
    }
    int data_size() const { return length_ - parity_; }
    int banks() const;
    template <int MostDegree>
    bool solve_within(const syndrome& sum, const std::vector<int>& erased,
                      std::vector<correction>& found) const;

    int length_;
    int parity_;
    int first_root_;
    bool dual_basis_;
    int gap_; // the zeros that are left out between data and parity
    std::shared_ptr<const galois::field> field_;
    std::vector<std::uint8_t> generator_; // highest power first
};

// Links use only the first.
using reed_solomon = basic_reed_solomon<64>;
using low_rate_reed_solomon = basic_reed_solomon<256>;
extern template class basic_reed_solomon<64>;
extern template class basic_reed_solomon<256>;

} // namespace gr::mldecode
