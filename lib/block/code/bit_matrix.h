// SPDX-License-Identifier: GPL-3.0-or-later

// Vectors and matrices over GF(2), packed 64 bits to a limb.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mldecode::block {

using limb = std::uint64_t;

inline int limbs_for(int bits)
{
    return bits > 0 ? (bits + 63) / 64 : 1;
}

inline limb bit_in_limb(unsigned bit)
{
    return limb{1} << (bit % 64);
}

inline bool has_bit(const limb* vector, unsigned bit)
{
    return (vector[bit / 64] >> (bit % 64)) & 1;
}

inline void flip_bit(limb* vector, unsigned bit)
{
    vector[bit / 64] ^= bit_in_limb(bit);
}

// Calls visit(bit) for each one in `vector`, lowest first.
template <class Visit>
void for_each_one(const limb* vector, int limbs, const Visit& visit)
{
    for (int index = 0; index < limbs; ++index)
        for (limb rest = vector[index]; rest; rest &= rest - 1)
            visit(64 * index + __builtin_ctzll(rest));
}

class bit_matrix
{
public:
    bit_matrix() = default;
    bit_matrix(int rows, int columns)
        : limbs_(limbs_for(columns)), data_(static_cast<std::size_t>(rows) * limbs_)
    {
    }

    int limbs() const { return limbs_; }
    limb* operator[](int row) { return data_.data() + static_cast<std::size_t>(row) * limbs_; }
    const limb* operator[](int row) const
    {
        return data_.data() + static_cast<std::size_t>(row) * limbs_;
    }

    void add_row_to(int row, limb* sum) const
    {
        for (int index = 0; index < limbs_; ++index)
            sum[index] ^= (*this)[row][index];
    }

    // Sets `sum` to the sum of the rows whose byte in `chosen` is odd.
    void sum_rows(const std::uint8_t* chosen, int rows, limb* sum) const
    {
        for (int index = 0; index < limbs_; ++index) {
            limb total = 0;
            for (int row = 0; row < rows; ++row)
                total ^= (*this)[row][index] & -static_cast<limb>(chosen[row] & 1);
            sum[index] = total;
        }
    }

private:
    int limbs_ = 1;
    std::vector<limb> data_;
};

inline void unpack(const limb* vector, int count, std::uint8_t* bits)
{
    for (int bit = 0; bit < count; ++bit)
        bits[bit] = has_bit(vector, bit);
}

} // namespace gr::mldecode::block
