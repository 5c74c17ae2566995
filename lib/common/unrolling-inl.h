// SPDX-License-Identifier: GPL-3.0-or-later

// Loops that are unrolled when compiling. Highway includes this once for each instruction set.

#if defined(MLDECODE_UNROLLING_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_UNROLLING_INL_H
#undef MLDECODE_UNROLLING_INL_H
#else
#define MLDECODE_UNROLLING_INL_H
#endif

#include <hwy/highway.h>

#include <utility>

// For the lambdas that are such a loop's body.
#define MLDECODE_INLINED HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::HWY_NAMESPACE::unrolling {

template <class Visit, class Integer, Integer... Index>
HWY_INLINE void visit_each(const Visit& visit, std::integer_sequence<Integer, Index...>)
{
    (visit(Index), ...);
}

// Calls visit(0) to visit(count - 1), unrolled if the count is `Known`.
template <std::size_t Known, class Visit>
HWY_INLINE void repeat([[maybe_unused]] std::size_t count, const Visit& visit)
{
    if constexpr (Known > 0)
        visit_each(visit, std::make_index_sequence<Known>());
    else
        for (std::size_t index = 0; index < count; ++index)
            visit(index);
}

} // namespace gr::mldecode::HWY_NAMESPACE::unrolling
HWY_AFTER_NAMESPACE();

#endif
