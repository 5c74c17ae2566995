// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/ordered/candidate_filter.h"

#include <algorithm>

namespace gr::mldecode::block {
namespace {

// An odd number of cache lines, so that the planes do not compete for the same sets of the cache.
std::size_t stride_for(int size, int k)
{
    const int bits = size == 3 ? std::min(k, candidate_filter::most_in_triples) : k;
    const int candidates = subsets_below(size, bits);
    return ((candidates + kernel_padding + 63) / 64 | 1) * 64;
}

} // namespace

candidate_filter::candidate_filter(const code_tables& code, const reliable_basis& basis)
    : code_(code), basis_(basis), keys_(code), nibbles_(2 * keys_.bytes()),
      nibble_metrics_(256 * nibbles_)
{
    allocate(1);
}

void candidate_filter::allocate(int size)
{
    const std::size_t stride = stride_for(size, code_.k);
    tables_[size - 1] = {table_bytes_[size - 1].emplace((nibbles_ + 1) * stride).data(), stride,
                         nibbles_};
}

void candidate_filter::load()
{
    keys_.load(basis_);
    const candidate_planes singles = tables_[0];
    for (int index = 0; index < code_.k; ++index) {
        limb key = keys_.of_bit(index);
        for (int plane = 1; plane <= singles.nibbles; ++plane, key >>= 4)
            singles.bytes[plane * singles.stride + index] = key & 15;
    }
    scale_ = 0;
}

void candidate_filter::resolve(double metric)
{
    // The best metric must fit a byte. The tables are rebuilt once it has fallen to `coarsest`.
    constexpr double finest = 250;
    constexpr double coarsest = 100;
    if (metric * scale_ > coarsest)
        return;
    scale_ = finest / metric;
    filled_to_ = {code_.k, 0, 0};
    for (int index = 0; index < code_.k; ++index)
        tables_[0].bytes[index] = quantize(basis_.reliability(basis_.ranks()[index]));
    for (int nibble = 0; nibble < nibbles_; ++nibble) {
        std::uint8_t* table = nibble_metrics_.data() + 256 * nibble;
        table[0] = 0;
        for (int bit = 0; bit < 4; ++bit) {
            const int place = code_.checks - 1 - (4 * nibble + bit);
            const int added =
                place < 0 ? 0 : quantize(basis_.check_metrics()[basis_.checks()[place]]);
            for (int lower = 0; lower < 1 << bit; ++lower)
                table[(1 << bit) + lower] = std::min(255, table[lower] + added);
        }
    }
    spread_nibble_metrics(nibble_metrics_.data(), nibbles_);
}

int candidate_filter::extend(int size, int end)
{
    int added = 0;
    for (int table = 1; table < size; ++table)
        if (end > filled_to_[table]) {
            if (!table_bytes_[table])
                allocate(table + 1);
            append_subsets(tables_[0], tables_[table - 1], table + 1, filled_to_[table], end,
                           tables_[table]);
            added += subsets_below(table + 1, end) - subsets_below(table + 1, filled_to_[table]);
            filled_to_[table] = end;
        }
    return added;
}

} // namespace gr::mldecode::block
