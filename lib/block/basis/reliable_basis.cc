// SPDX-License-Identifier: GPL-3.0-or-later

// Row operations on a matrix that is stored by columns, as in appendix A.3 of Greenberger,
// "Approximate Maximum Likelihood Decoding of Block Codes".

#include "block/basis/reliable_basis.h"

#include "block/basis/kernels.h"

#include <algorithm>
#include <cstring>

namespace gr::mldecode::block {

reliable_basis::reliable_basis(const code_tables& code)
    : code_(code), limbs_(code.check_columns.limbs()), stride_((code.n + 16) / 8 * 8),
      planes_(limbs_ * stride_ + kernel_padding), sort_keys_(code.n + kernel_padding),
      rank_of_(code.n + kernel_padding), position_(code.n), reliability_(code.n), ranks_(code.k),
      checks_(code.checks), own_rank_(code.checks), check_metric_(code.checks)
{
}

bool reliable_basis::build(const received_word& word, bool even_of_a_codeword)
{
    const int n = code_.n;
    packed_bits syndrome;
    code_.check_columns.sum_rows(word.hard.data(), n, syndrome.data());
    if (!even_of_a_codeword &&
        std::all_of(syndrome.begin(), syndrome.begin() + limbs_, [](limb part) { return !part; }))
        return false;
    sort(word);
    for (int index = 0; index < limbs_; ++index) {
        limb* columns = planes_.data() + index * stride_;
        for (int rank = 0; rank < n; ++rank)
            columns[rank] = code_.check_columns[position_[rank]][index];
        columns[n] = syndrome[index];
    }
    reduce();
    return true;
}

void reliable_basis::sort(const received_word& word)
{
    // The bits of a non-negative float order as it does. The position takes the place of the lowest
    // ones to make the keys distinct, and the insertion below corrects the few swaps that this
    // causes.
    const int n = code_.n;
    std::memcpy(sort_keys_.data(), word.reliability.data(), n * sizeof(float));
    for (int position = 0; position < n; ++position)
        sort_keys_[position] = (sort_keys_[position] & -block_code::max_length) | position;
    count_lesser_keys(sort_keys_.data(), n, rank_of_.data());
    for (int position = 0; position < n; ++position)
        position_[rank_of_[position]] = position;

    for (int rank = 0; rank < n; ++rank) {
        const int position = position_[rank];
        const float reliability = word.reliability[position];
        int place = rank;
        for (; place > 0 && reliability_[place - 1] > reliability; --place) {
            reliability_[place] = reliability_[place - 1];
            position_[place] = position_[place - 1];
        }
        reliability_[place] = reliability;
        position_[place] = position;
    }
}

void reliable_basis::reduce()
{
    // The matrix starts with a unit column for each check. Pivoting on the checks whose unit column
    // is reliable leaves the others as they are, and those then need no row operation.
    packed_bits unused;
    packed_bits preferred;
    std::fill_n(unused.begin(), limbs_, ~limb{0});
    std::fill_n(preferred.begin(), limbs_, 0);
    for (int check = 0; check < code_.checks; ++check)
        preferred[check / 64] |= limb{rank_of_[code_.check_position[check]] >= code_.checks}
                                 << check % 64;

    const auto first_among = [&](int rank, const packed_bits& allowed) {
        for (int index = 0; index < limbs_; ++index)
            if (const limb found = plane(index)[rank] & unused[index] & allowed[index])
                return 64 * index + __builtin_ctzll(found);
        return -1;
    };
    int reduced = 0;
    for (int rank = 0; rank < code_.n; ++rank) {
        int check = -1;
        if (reduced < code_.checks) {
            check = first_among(rank, preferred);
            check = check < 0 ? first_among(rank, unused) : check;
        }
        if (check < 0) {
            ranks_[rank - reduced] = rank;
            continue;
        }
        checks_[reduced++] = check;
        flip_bit(unused.data(), check);
        pivot(check, rank, rank);
    }
}

void reliable_basis::pivot(int check, int rank, int first_changed_rank)
{
    own_rank_[check] = rank;
    check_metric_[check] = reliability_[rank];
    const limb* tested = plane(check / 64);
    const limb bit = bit_in_limb(check);
    for (int index = 0; index < limbs_; ++index) {
        limb* columns = planes_.data() + index * stride_;
        if (const limb other_checks = columns[rank] ^ (columns == tested ? bit : 0))
            add_where_set(columns, tested, first_changed_rank, code_.n + 1, bit, other_checks);
    }
}

} // namespace gr::mldecode::block
