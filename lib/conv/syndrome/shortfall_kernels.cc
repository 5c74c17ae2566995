// The distance_proof's passes over a whole window, in vector code.

#include "conv/syndrome/distance_proof.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/syndrome/shortfall_kernels.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::shortfalls::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using bytes = hn::CappedTag<std::uint8_t, 32>;
constexpr step width = hn::MaxLanes(bytes());
constexpr step block = step{2} * distance_proof::block_steps;

bool measure_kernel(std::int8_t* symbols, step blocks, std::uint8_t* sums)
{
#if HWY_TARGET == HWY_SCALAR
    std::fill_n(sums, blocks, 0);
    for (step i = 0; i < block * blocks; ++i) {
        symbols[i] = static_cast<std::int8_t>(std::abs(symbols[i]));
        sums[i / block] += std::max(0, distance_proof::threshold - symbols[i]);
    }
    return std::count(symbols, symbols + block * blocks, 127) == 0;
#else
    const bytes d;
    const hn::RebindToSigned<bytes> di;
    const hn::Rebind<std::uint8_t, hn::Repartition<std::uint64_t, bytes>> each_block;
    auto greatest = hn::Zero(d);
    for (step i = 0; i < block * blocks; i += width) {
        const auto magnitudes = hn::BitCast(d, hn::Abs(hn::LoadU(di, symbols + i)));
        hn::StoreU(hn::BitCast(di, magnitudes), di, symbols + i);
        greatest = hn::Max(greatest, magnitudes);
        const auto short_by = hn::SaturatedSub(hn::Set(d, distance_proof::threshold), magnitudes);
        hn::StoreU(hn::TruncateTo(each_block, hn::SumsOf8(short_by)), each_block, sums + i / block);
    }
    return hn::AllFalse(d, hn::Eq(greatest, hn::Set(d, 127)));
#endif
}

// Each lane tries the stretches that end at its block, up to `period` blocks longer than the
// shortest. Where no `period` blocks exceed their allowance, longer ones can be cut down to those.
bool stay_under_kernel(const std::uint8_t* sums, step blocks, shortfall_limit limit)
{
    const bytes d;
    const int period = std::min(254 / limit.allowance, slack - limit.shortest);
    const auto allowance = hn::Set(d, limit.allowance);
    const auto for_period = hn::Set(d, period * limit.allowance);
    const auto for_shortest =
        hn::Set(d, std::min(limit.budget + limit.shortest * limit.allowance, 255) - 1);
    auto excess = hn::Zero(d);
    for (step first = 0; first < blocks + limit.shortest; first += width) {
        const std::uint8_t* next = sums + first - limit.shortest - period + 1;
        auto piled_up = hn::Zero(d);
        auto total = hn::Zero(d);
        for (int i = 0; i < period; ++i) {
            const auto sum = hn::LoadU(d, next++);
            piled_up = hn::SaturatedSub(hn::SaturatedAdd(piled_up, sum), allowance);
            total = hn::SaturatedAdd(total, sum);
        }
        for (int i = 0; i < limit.shortest; ++i)
            piled_up = hn::SaturatedAdd(piled_up, hn::LoadU(d, next++));
        excess = hn::Or3(excess, hn::SaturatedSub(total, for_period),
                         hn::SaturatedSub(piled_up, for_shortest));
    }
    return hn::AllTrue(d, hn::Eq(excess, hn::Zero(d)));
}

} // namespace gr::mldecode::conv::shortfalls::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv::shortfalls {

HWY_EXPORT(measure_kernel);
HWY_EXPORT(stay_under_kernel);

bool measure(std::int8_t* symbols, step blocks, std::uint8_t* sums)
{
    return HWY_DYNAMIC_DISPATCH(measure_kernel)(symbols, blocks, sums);
}

bool stay_under(const std::uint8_t* sums, step blocks, shortfall_limit limit)
{
    return HWY_DYNAMIC_DISPATCH(stay_under_kernel)(sums, blocks, limit);
}

} // namespace gr::mldecode::conv::shortfalls
#endif
