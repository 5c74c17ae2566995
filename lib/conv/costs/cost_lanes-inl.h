// Costs in vector lanes. Highway includes this once for each instruction set.

#if defined(MLDECODE_COST_LANES_INL_H) == defined(HWY_TARGET_TOGGLE)
#ifdef MLDECODE_COST_LANES_INL_H
#undef MLDECODE_COST_LANES_INL_H
#else
#define MLDECODE_COST_LANES_INL_H
#endif

#include "conv/costs/path_costs.h"

#include <hwy/highway.h>

#include <utility>

#define MLDECODE_INLINED HWY_ATTR __attribute__((always_inline))

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE::cost_lanes {

namespace hn = hwy::HWY_NAMESPACE;
using tag = hn::CappedTag<float, path_costs::most_lanes>;
using vector = hn::Vec<tag>;
constexpr std::size_t lanes = hn::MaxLanes(tag());

template <class Visit, std::size_t... Index>
HWY_INLINE void visit_each(const Visit& visit, std::index_sequence<Index...>)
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

// Costs are never negative, so their bit patterns order as they do. Comparing those leaves the
// floating-point adders, which also compare, free to add.
using patterns = hn::RebindToSigned<tag>;

HWY_INLINE vector lesser(vector a, vector b)
{
    return hn::BitCast(tag(), hn::Min(hn::BitCast(patterns(), a), hn::BitCast(patterns(), b)));
}

HWY_INLINE vector least_lane(vector costs)
{
    return hn::BitCast(tag(), hn::MinOfLanes(patterns(), hn::BitCast(patterns(), costs)));
}

} // namespace gr::mldecode::conv::HWY_NAMESPACE::cost_lanes
HWY_AFTER_NAMESPACE();

#endif
