// SPDX-License-Identifier: GPL-3.0-or-later

#include "soft/offset.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode {
namespace {

// Noise alone moves the estimate by so many standard errors once in 2,000 times.
constexpr double significant = 3.5;
// As a share of the amplitude. A smaller offset costs under 0.1 dB.
constexpr double negligible = 0.04;
// Wrong decisions would make up much of a rarer level, and pull the estimate towards the other.
constexpr double rarest_level = 0.1;

struct level {
    double count = 0, sum = 0, energy = 0;

    double mean() const { return sum / count; }
    double scatter() const { return energy - sum * mean(); }
};

// Calls `visit` with the index of each soft bit outside silence. Beside an offset, a zero is a
// value like any other unless it lies in a long run of them.
template <class Visit>
void for_each_heard(const float* soft, int count, const Visit& visit)
{
    constexpr int shortest_silence = 32;
    for (int first = 0, end = 1; first < count; first = end++) {
        while (soft[first] == 0 && end < count && soft[end] == 0)
            ++end;
        if (end - first < shortest_silence)
            for (int i = first; i < end; ++i)
                visit(i);
    }
}

} // namespace

void remove_offset(float* soft, int count, const iq_mapping& how, float offset)
{
    for_each_heard(soft, count, [&](int i) { soft[i] -= how.signs[i & 1] * offset; });
}

float estimate_offset(const float* soft, const std::uint8_t* bits, int count, const iq_mapping& how,
                      float removed)
{
    std::array<level, 2> levels;
    for_each_heard(soft, count, [&](int i) {
        if (!std::isfinite(soft[i]))
            return;
        const float sign = how.signs[i & 1];
        const double received = sign * soft[i];
        level& sent = levels[bits[i] == (sign > 0)];
        sent = {sent.count + 1, sent.sum + received, sent.energy + received * received};
    });
    const auto& [low, high] = levels;
    const double heard = low.count + high.count;
    if (std::min(low.count, high.count) <= std::max(rarest_level * heard, 1.0))
        return removed;

    const double variance = std::max(low.scatter() + high.scatter(), 0.0) / (heard - 2);
    const double standard_error = std::sqrt(variance * (1 / low.count + 1 / high.count)) / 2;
    const double amplitude = std::fabs(high.mean() - low.mean()) / 2;
    const double tolerance = std::max(significant * standard_error, negligible * amplitude);
    const double offset = removed + (high.mean() + low.mean()) / 2;
    if (std::fabs(offset) <= tolerance)
        return 0;
    return std::fabs(offset - removed) <= tolerance ? removed : static_cast<float>(offset);
}

} // namespace gr::mldecode
