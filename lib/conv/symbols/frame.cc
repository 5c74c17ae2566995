// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/symbols/frame.h"

#include "conv/code/encoder.h"
#include "soft/level.h"
#include "soft/scaling.h"

namespace gr::mldecode::conv {

float depuncture(const conv_code& code, const frame& word, std::vector<float>& symbols)
{
    const float largest = largest_finite_magnitude(word.soft, word.length);
    // Both ends keep the gain a normal float.
    const float gain = std::ldexp(1.0F, -std::ilogb(std::clamp(largest, 0x1p-126F, 0x1p126F)));

    const float* soft = word.soft;
    if (code.punctured()) {
        symbols.assign(word.steps * code.polys().size(), 0);
        float* const places = symbols.data();
        for_each_sent(code, 0, word.steps,
                      [&](step sent, step place) { places[place] = soft[sent]; });
        soft = places;
    } else {
        symbols.resize(word.length);
    }
    constexpr float certain = 0x1p30F;
    scale_soft_bits(soft, symbols.size(), {gain, 0, certain, certain}, symbols.data());
    return gain;
}

} // namespace gr::mldecode::conv
