// SPDX-License-Identifier: GPL-3.0-or-later

// CCK symbols, one to a vector lane: what the vote and the transform share.
//
// Nothing here or in them fuses a multiply with an add, so every instruction set decides alike.

#if defined(MLDECODE_CCK_SYMBOLS_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_CCK_SYMBOLS_INL_H
#undef MLDECODE_CCK_SYMBOLS_INL_H
#else
#define MLDECODE_CCK_SYMBOLS_INL_H
#endif

#include "cck/codebook.h"
#include "common/complex_lanes-inl.h"

#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::cck::HWY_NAMESPACE {

using namespace complex_lanes::HWY_NAMESPACE;

constexpr hn::RebindToSigned<decltype(floats)> ints;
using integers = hn::Vec<decltype(ints)>;
constexpr std::size_t symbol_floats = 2 * symbol_chips;

// x[m] is chip 7 - m with the standard's negations undone, so bit i of m says whether it holds
// the phase p(i + 2).
struct symbol_lanes {
    HWY_INLINE symbol_lanes() {} // as for complexes

    complexes x[symbol_chips];
    reals energy;
};

// Element `First + Stride * i` of every symbol goes to columns[First + Stride * i].
template <std::size_t First, std::size_t Stride>
HWY_INLINE void transpose(const reals* rows, reals* columns)
{
    constexpr std::size_t half = symbol_floats / Stride / 2;
    if constexpr (half == 0) {
        columns[First] = rows[0];
    } else {
        reals even[half], odd[half];
        for (std::size_t i = 0; i < half; ++i) {
            const complexes parts = unzip(rows[2 * i], rows[2 * i + 1]);
            even[i] = parts.re;
            odd[i] = parts.im;
        }
        transpose<First, 2 * Stride>(even, columns);
        transpose<First + Stride, 2 * Stride>(odd, columns);
    }
}

HWY_INLINE reals energy_of(const reals* values)
{
    reals sums[4];
    for (std::size_t i = 0; i < symbol_floats; ++i) {
        const reals square = hn::Mul(values[i], values[i]);
        sums[i % 4] = i < 4 ? square : hn::Add(sums[i % 4], square);
    }
    return hn::Add(hn::Add(sums[0], sums[1]), hn::Add(sums[2], sums[3]));
}

// False where a product of chips might overflow or vanish, or a chip is not finite.
HWY_INLINE auto is_ordinary(reals energy)
{
    return hn::And(hn::Gt(energy, hn::Set(floats, 1e-24F)), hn::Lt(energy, hn::Set(floats, 1e30F)));
}

// Scales a symbol that is not ordinary to a peak of 1. NaN is erased, and infinity outweighs the
// other chips together.
HWY_INLINE void make_ordinary(reals* values, reals energy)
{
    reals peak = hn::Set(floats, 1e-37F);
    for (std::size_t i = 0; i < symbol_floats; ++i)
        peak = hn::Max(peak, hn::IfThenElseZero(hn::IsFinite(values[i]), hn::Abs(values[i])));
    for (std::size_t i = 0; i < symbol_floats; ++i) {
        const reals certain = hn::CopySign(hn::Set(floats, 64.0F), values[i]);
        const reals scaled = hn::IfThenElse(hn::IsFinite(values[i]), hn::Div(values[i], peak),
                                            hn::IfThenElseZero(hn::IsInf(values[i]), certain));
        values[i] = hn::IfThenElse(is_ordinary(energy), values[i], scaled);
    }
}

// Lanes past the `available` symbols hold a harmless filler.
HWY_INLINE symbol_lanes load_symbols(const complex* chips, std::size_t available)
{
    const auto* source = reinterpret_cast<const float*>(chips);
    HWY_ALIGN float padded[lanes * symbol_floats];
    if (HWY_UNLIKELY(available < lanes)) {
        for (float& value : padded)
            value = 1;
        std::memcpy(padded, source, available * symbol_floats * sizeof(float));
        source = padded;
    }
    reals rows[symbol_floats], values[symbol_floats];
    for (std::size_t i = 0; i < symbol_floats; ++i)
        rows[i] = hn::LoadU(floats, source + i * lanes);
    transpose<0, 1>(rows, values);

    symbol_lanes symbols;
    symbols.energy = energy_of(values);
    if (HWY_UNLIKELY(!hn::AllTrue(floats, is_ordinary(symbols.energy)))) {
        make_ordinary(values, symbols.energy);
        symbols.energy = energy_of(values);
    }
    for (int chip = 0; chip < symbol_chips; ++chip) {
        const reals re = values[2 * chip], im = values[2 * chip + 1];
        symbols.x[7 - chip] =
            is_negated(chip) ? complexes{hn::Neg(re), hn::Neg(im)} : complexes{re, im};
    }
    return symbols;
}

// The correlation of z with the nearest quarter turn.
HWY_INLINE reals larger_part(const complexes& z)
{
    return hn::Max(hn::Abs(z.re), hn::Abs(z.im));
}

// 2 where `value` is negative, and 0 elsewhere.
HWY_INLINE integers half_turn_if_negative(reals value)
{
    return hn::And(hn::ShiftRight<30>(hn::BitCast(ints, value)), hn::Set(ints, 2));
}

HWY_INLINE integers nearest_phase(const complexes& z)
{
    const auto upright = hn::Gt(hn::Abs(z.im), hn::Abs(z.re));
    return hn::Or(hn::IfThenElseZero(hn::RebindMask(ints, upright), hn::Set(ints, 1)),
                  half_turn_if_negative(hn::IfThenElse(upright, z.im, z.re)));
}

// a + b, with b turned back by `phase` quarter turns.
HWY_INLINE complexes fold(const complexes& a, const complexes& b, integers phase)
{
    const integers one = hn::Set(ints, 1);
    const auto swap = hn::RebindMask(floats, hn::TestBit(phase, one));
    const reals sign = hn::SignBit(floats);
    const reals re_sign = hn::And(sign, hn::BitCast(floats, hn::ShiftLeft<30>(phase)));
    const reals im_sign =
        hn::And(sign, hn::BitCast(floats, hn::ShiftLeft<30>(hn::Add(phase, one))));
    return plus(a, {hn::Xor(hn::IfThenElse(swap, b.im, b.re), re_sign),
                    hn::Xor(hn::IfThenElse(swap, b.re, b.im), im_sign)});
}

// The sum of four chips with p2 and p3 taken out.
HWY_INLINE complexes fold_half(const complexes* x, integers p2, integers p3)
{
    return fold(fold(x[0], x[1], p2), fold(x[2], x[3], p2), p3);
}

HWY_INLINE void store_bytes(integers values, std::uint8_t* bytes)
{
    const hn::Rebind<std::uint8_t, decltype(ints)> narrow;
    hn::StoreU(hn::DemoteTo(narrow, values), narrow, bytes);
}

HWY_INLINE void store_words(integers p1, integers p2, integers p3, integers p4, codeword* words)
{
    store_bytes(hn::Or(hn::Or(p1, hn::ShiftLeft<2>(p2)),
                       hn::Or(hn::ShiftLeft<4>(p3), hn::ShiftLeft<6>(p4))),
                words);
}

} // namespace gr::mldecode::cck::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
