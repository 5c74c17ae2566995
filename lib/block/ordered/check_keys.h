// SPDX-License-Identifier: GPL-3.0-or-later

// The most reliable checks that each bit of a basis takes part in, packed in one limb.
//
// The sum of the keys of a pattern's bits, with that of the syndrome, has the checks that then
// fail. Bits of the basis go by their index in reliable_basis::ranks().
#pragma once

#include "block/basis/kernels.h"
#include "block/basis/reliable_basis.h"

#include <algorithm>

namespace gr::mldecode::block {

class check_keys
{
public:
    // With many checks, the 32 most reliable ones carry too little of the metric to rule much out.
    explicit check_keys(const code_tables& code)
        : code_(code), bytes_(code.checks > 72   ? 8
                              : code.checks > 48 ? 6
                                                 : 4),
          by_rank_(code.n + kernel_padding)
    {
    }

    void load(const reliable_basis& basis)
    {
        basis_ = &basis;
        const int first = basis.ranks()[0];
        limb* keys = by_rank_.data();
        std::fill(keys + first, keys + code_.n + 1, 0);
        for (int bit = 0; bit < bits(); ++bit)
            add_where_set(keys, basis.plane(check(bit) / 64), first, code_.n + 1,
                          bit_in_limb(check(bit)), bit_in_limb(bit));
    }

    int bytes() const { return bytes_; }
    // A key is zero from here up.
    int bits() const { return std::min(8 * bytes_, code_.checks); }
    // The check in this bit of a key, which starts with the most reliable one.
    int check(int bit) const { return basis_->checks()[code_.checks - 1 - bit]; }

    limb of_bit(int index) const { return by_rank_.data()[basis_->ranks()[index]]; }
    limb of_syndrome() const { return by_rank_.data()[basis_->syndrome_rank()]; }

private:
    const code_tables& code_;
    int bytes_;
    aligned_array<limb> by_rank_;
    const reliable_basis* basis_ = nullptr;
};

} // namespace gr::mldecode::block
