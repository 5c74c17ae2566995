// SPDX-License-Identifier: GPL-3.0-or-later

#include "soft/hard_decisions.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "soft/hard_decisions.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

template <class Soft>
HWY_INLINE void pack_word(const Soft* soft, std::uint64_t* word)
{
    const hn::CappedTag<Soft, 64> d;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    std::uint64_t gathered = 0;
    for (std::size_t i = 0; i < 64; i += lanes) {
        const auto is_one = hn::Gt(hn::LoadU(d, soft + i), hn::Zero(d));
        std::uint8_t bits[8];
        hn::StoreMaskBits(d, is_one,
                          lanes >= 8 ? reinterpret_cast<std::uint8_t*>(word) + i / 8 : bits);
        if constexpr (lanes < 8)
            gathered |= std::uint64_t{bits[0]} << i;
    }
    if constexpr (lanes < 8)
        *word = gathered;
}

template <class Soft>
void pack_all(const Soft* soft, std::size_t count, std::uint64_t* words)
{
    for (std::size_t word = 0; word < count / 64; ++word)
        pack_word(soft + 64 * word, words + word);
    const std::size_t rest = count % 64;
    if (rest > 0 && count > 64) {
        pack_word(soft + count - 64, words + count / 64);
        words[count / 64] >>= 64 - rest;
    } else if (rest > 0) {
        Soft padded[64] = {};
        std::copy_n(soft, rest, padded);
        pack_word(padded, words);
    }
}

void pack_kernel(soft_pointer soft, std::size_t count, std::uint64_t* words)
{
    if (soft.holds_bytes())
        pack_all(soft.bytes(), count, words);
    else
        pack_all(soft.floats(), count, words);
}

} // namespace
} // namespace gr::mldecode::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode {

HWY_EXPORT(pack_kernel);

void pack_hard_decisions(soft_pointer soft, std::size_t count, std::uint64_t* words)
{
    HWY_DYNAMIC_DISPATCH(pack_kernel)(soft, count, words);
}

} // namespace gr::mldecode
#endif
