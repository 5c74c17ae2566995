// SPDX-License-Identifier: GPL-3.0-or-later

// The most likely CCK codeword, by a fast Hadamard transform over quarter turns.
//
// At 11 Mb/s the transform's last stage is never computed. One half of the symbol has the phase
// p1 and the other p1 + p4, so for given p2 and p3 each half takes its own best quarter turn:
// 16 comparisons settle all 256 codewords.

#include "cck/demodulators.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cck/fast_hadamard.cc"
#include <hwy/foreach_target.h>

#include "cck/symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::cck::HWY_NAMESPACE {
namespace {

// a + b, with b turned back by `Phase` quarter turns.
template <int Phase>
HWY_INLINE complexes butterfly(const complexes& a, const complexes& b)
{
    if constexpr (Phase == 0)
        return plus(a, b);
    else if constexpr (Phase == 1)
        return {hn::Add(a.re, b.im), hn::Sub(a.im, b.re)};
    else if constexpr (Phase == 2)
        return {hn::Sub(a.re, b.re), hn::Sub(a.im, b.im)};
    else
        return {hn::Sub(a.re, b.im), hn::Add(a.im, b.re)};
}

// The best correlation so far, and two of its phases as first + 4 * second.
struct leader {
    reals correlation;
    integers phases;
};

HWY_INLINE leader better(const leader& a, const leader& b)
{
    const auto wins = hn::RebindMask(ints, hn::Gt(b.correlation, a.correlation));
    return {hn::Max(a.correlation, b.correlation), hn::IfThenElse(wins, b.phases, a.phases)};
}

template <int P2, int P3>
HWY_INLINE leader candidate(const complexes* pairs)
{
    return {hn::Add(larger_part(butterfly<P3>(pairs[0], pairs[1])),
                    larger_part(butterfly<P3>(pairs[2], pairs[3]))),
            hn::Set(ints, P2 + 4 * P3)};
}

template <int P2>
HWY_INLINE leader best_p3(const complexes* x)
{
    const complexes pairs[] = {butterfly<P2>(x[0], x[1]), butterfly<P2>(x[2], x[3]),
                               butterfly<P2>(x[4], x[5]), butterfly<P2>(x[6], x[7])};
    return better(better(candidate<P2, 0>(pairs), candidate<P2, 1>(pairs)),
                  better(candidate<P2, 2>(pairs), candidate<P2, 3>(pairs)));
}

HWY_INLINE void search_full_rate(const complexes* x, codeword* words)
{
    const leader best =
        better(better(best_p3<0>(x), best_p3<1>(x)), better(best_p3<2>(x), best_p3<3>(x)));
    const integers three = hn::Set(ints, 3);
    const integers p2 = hn::And(best.phases, three), p3 = hn::ShiftRight<2>(best.phases);
    const integers p1 = nearest_phase(fold_half(x, p2, p3));
    const integers p4 = hn::And(hn::Sub(nearest_phase(fold_half(x + 4, p2, p3)), p1), three);
    store_words(p1, p2, p3, p4, words);
}

template <int P2>
HWY_INLINE leader best_p4(const complexes* x)
{
    const complexes low = plus(butterfly<P2>(x[0], x[1]), butterfly<P2>(x[2], x[3]));
    const complexes high = plus(butterfly<P2>(x[4], x[5]), butterfly<P2>(x[6], x[7]));
    return better({larger_part(butterfly<0>(low, high)), hn::Set(ints, P2)},
                  {larger_part(butterfly<2>(low, high)), hn::Set(ints, P2 + 4 * 2)});
}

HWY_INLINE void search_half_rate(const complexes* x, codeword* words)
{
    const leader best = better(best_p4<1>(x), best_p4<3>(x));
    const integers p2 = hn::And(best.phases, hn::Set(ints, 3)), p3 = hn::Zero(ints);
    const integers p4 = hn::ShiftRight<2>(best.phases);
    const integers p1 = nearest_phase(fold(fold_half(x, p2, p3), fold_half(x + 4, p2, p3), p4));
    store_words(p1, p2, p3, p4, words);
}

} // namespace

void transform_tile(const complex* chips, std::size_t symbols, code_rate rate, codeword* words)
{
    for (std::size_t first = 0; first < symbols; first += lanes) {
        const symbol_lanes loaded = load_symbols(chips + first * symbol_chips, symbols - first);
        if (rate == code_rate::full)
            search_full_rate(loaded.x, words + first);
        else
            search_half_rate(loaded.x, words + first);
    }
}

} // namespace gr::mldecode::cck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::cck {

HWY_EXPORT(transform_tile);

void transform(const complex* chips, std::size_t symbols, code_rate rate, tile& words)
{
    HWY_DYNAMIC_DISPATCH(transform_tile)(chips, symbols, rate, words.data());
}

} // namespace gr::mldecode::cck
#endif
