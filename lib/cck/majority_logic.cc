// SPDX-License-Identifier: GPL-3.0-or-later

// Soft majority logic for CCK (Frigo, "Algorithmic Advances for Software Radios", section 2.1),
// and a proof that its answer is the most likely one.
//
// Four pairs of chips differ by p2 alone, so each pair's product is a vote for it; likewise p3 and
// p4. Codewords are at least 60 degrees apart (90 at 5.5 Mb/s). If the chips lie within half that
// angle of the elected codeword, no other is nearer.

#include "cck/demodulators.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cck/majority_logic.cc"
#include <hwy/foreach_target.h>

#include "cck/symbols-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::cck::HWY_NAMESPACE {
namespace {

HWY_INLINE complexes times_conjugate(const complexes& a, const complexes& b)
{
    return {hn::Add(hn::Mul(a.re, b.re), hn::Mul(a.im, b.im)),
            hn::Sub(hn::Mul(a.im, b.re), hn::Mul(a.re, b.im))};
}

// The votes for the phase that x[m] holds where m has `Bit` set.
template <int Bit>
HWY_INLINE complexes poll(const complexes* x)
{
    constexpr int a = Bit == 1 ? 2 : 1, b = Bit == 4 ? 2 : 4;
    return plus(plus(times_conjugate(x[Bit], x[0]), times_conjugate(x[Bit + a], x[a])),
                plus(times_conjugate(x[Bit + b], x[b]), times_conjugate(x[7], x[a + b])));
}

// Whether a vote lies within the threshold's angle of the axis that `along` measures.
HWY_INLINE auto is_near_axis(reals along, reals across, reals threshold)
{
    return hn::Le(hn::Abs(across), hn::Mul(hn::Abs(along), threshold));
}

HWY_INLINE auto is_near_either_axis(const complexes& votes, reals threshold)
{
    return is_near_axis(larger_part(votes), hn::Min(hn::Abs(votes.re), hn::Abs(votes.im)),
                        threshold);
}

template <class Mask>
HWY_INLINE integers flag_if(Mask condition, int flag)
{
    return hn::IfThenElseZero(hn::RebindMask(ints, condition), hn::Set(ints, flag));
}

struct election {
    integers p2, p3, p4, verdicts;
};

HWY_INLINE election elect_full_rate(const complexes* x, const decision_rule& rule)
{
    const complexes v2 = poll<1>(x), v3 = poll<2>(x), v4 = poll<4>(x);
    election result{nearest_phase(v2), nearest_phase(v3), nearest_phase(v4), hn::Zero(ints)};
    if (rule.method == algorithm::hybrid) {
        const reals threshold = hn::Set(floats, rule.threshold);
        const auto near =
            hn::And(hn::And(is_near_either_axis(v2, threshold), is_near_either_axis(v3, threshold)),
                    is_near_either_axis(v4, threshold));
        result.verdicts = flag_if(near, verdict::confident);
    }
    return result;
}

// At 5.5 Mb/s p2 is a quarter turn either way, p3 is 0, and p4 is 0 or a half turn.
HWY_INLINE election elect_half_rate(const complexes* x, const decision_rule& rule)
{
    const complexes v2 = poll<1>(x), v4 = poll<4>(x);
    const reals threshold = hn::Set(floats, rule.threshold);
    const auto near =
        hn::And(is_near_axis(v2.im, v2.re, threshold), is_near_axis(v4.re, v4.im, threshold));
    return {hn::Or(half_turn_if_negative(v2.im), hn::Set(ints, 1)), hn::Zero(ints),
            half_turn_if_negative(v4.re), flag_if(near, verdict::confident)};
}

} // namespace

void vote_tile(const complex* chips, std::size_t symbols, const decision_rule& rule,
               codeword* words, std::uint8_t* verdicts)
{
    const bool full_rate = rule.rate == code_rate::full;
    // The squared cosine of half the least angle, with a margin for rounding.
    const reals bound = hn::Set(floats, (full_rate ? 0.75F : 0.5F) * 1.0001F * symbol_chips);
    for (std::size_t first = 0; first < symbols; first += lanes) {
        const symbol_lanes loaded = load_symbols(chips + first * symbol_chips, symbols - first);
        const complexes* x = loaded.x;
        const election won = full_rate ? elect_full_rate(x, rule) : elect_half_rate(x, rule);
        const complexes sum =
            fold(fold_half(x, won.p2, won.p3), fold_half(x + 4, won.p2, won.p3), won.p4);
        store_words(nearest_phase(sum), won.p2, won.p3, won.p4, words + first);

        const reals correlation = larger_part(sum);
        const auto proven =
            hn::Gt(hn::Mul(correlation, correlation), hn::Mul(bound, loaded.energy));
        store_bytes(hn::Or(won.verdicts, flag_if(proven, verdict::proven)), verdicts + first);
    }
}

} // namespace gr::mldecode::cck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::cck {

HWY_EXPORT(vote_tile);

void vote(const complex* chips, std::size_t symbols, const decision_rule& rule, tile& words,
          tile& verdicts)
{
    HWY_DYNAMIC_DISPATCH(vote_tile)(chips, symbols, rule, words.data(), verdicts.data());
}

} // namespace gr::mldecode::cck
#endif
