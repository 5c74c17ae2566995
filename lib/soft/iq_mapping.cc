// SPDX-License-Identifier: GPL-3.0-or-later

#include "soft/iq_mapping.h"

#include <algorithm>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "soft/iq_mapping.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

#include "soft/soft_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::HWY_NAMESPACE {
namespace {

using namespace soft_lanes::HWY_NAMESPACE;

// Even outputs come from `even`, and odd ones from `odd`. Returns how many filled whole vectors.
std::int64_t mapping_kernel(soft_pointer even, soft_pointer odd, std::array<float, 2> signs,
                            std::size_t count, float* out)
{
    const values factors = hn::OddEven(hn::Set(floats, signs[1]), hn::Set(floats, signs[0]));
    std::size_t done = 0;
    for (; lanes > 1 && done + lanes <= count; done += lanes)
        hn::StoreU(hn::Mul(hn::OddEven(load(odd, done), load(even, done)), factors), floats,
                   out + done);
    return static_cast<std::int64_t>(done);
}

} // namespace
} // namespace gr::mldecode::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode {

HWY_EXPORT(mapping_kernel);

void map_iq(const soft_range& soft, std::int64_t first, const iq_mapping& how, std::int64_t count,
            float* out)
{
    const auto one_by_one = [&](std::int64_t from, std::int64_t to) {
        for (std::int64_t i = from; i < to; ++i) {
            const std::int64_t source = first + i + how.distance[i & 1];
            const bool is_held = source >= soft.first && source < soft.end;
            out[i] = is_held ? how.signs[i & 1] * soft.at(source)[0] : 0;
        }
    };
    // A vector is loaded at both distances, so it keeps clear of both ends.
    const auto [nearest, furthest] = std::minmax(how.distance[0], how.distance[1]);
    std::int64_t done = std::clamp<std::int64_t>(soft.first - first - nearest, 0, count);
    one_by_one(0, done);
    if (const std::int64_t end = std::min(soft.end - first - furthest, count); done < end) {
        const auto [distance, signs] = how.from(done);
        done += HWY_DYNAMIC_DISPATCH(mapping_kernel)(soft.at(first + done + distance[0]),
                                                     soft.at(first + done + distance[1]), signs,
                                                     end - done, out + done);
    }
    one_by_one(done, count);
}

} // namespace gr::mldecode
#endif
