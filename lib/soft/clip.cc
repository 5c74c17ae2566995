// SPDX-License-Identifier: GPL-3.0-or-later

#include "soft/clip.h"

#include "common/text.h"
#include "soft/level.h"
#include "soft/scaling.h"

#include <stdexcept>

namespace gr::mldecode {

double checked_clip(double clip)
{
    if (!(clip > 0))
        throw std::invalid_argument("clip is a multiple of the level, so it must be above 0, not " +
                                    text(clip));
    return clip;
}

void clip_floats(const float* soft, std::size_t count, double clip, float* clipped)
{
    const double limit =
        clip == no_clip ? no_clip : clip * mean_magnitude(soft, count, measure_level(soft, count));
    const double most = std::clamp<double>(limit, std::numeric_limits<float>::min(),
                                           std::numeric_limits<float>::max());
    limit_soft_bits(soft, count, static_cast<float>(most), clipped);
}

} // namespace gr::mldecode
