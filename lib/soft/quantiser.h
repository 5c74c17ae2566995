// SPDX-License-Identifier: GPL-3.0-or-later

// Turns soft bits of any scale into 8-bit symbols.
//
// Input that is finite and of one level is read once, after a sample has given that level. The
// test for a change of level reads only the symbols.
#pragma once

#include "soft/level.h"

#include <vector>

namespace gr::mldecode {

class quantiser
{
public:
    // A soft bit at the level becomes `typical`, or up to `most_boost` times that where fades
    // spread the magnitudes. Finite ones are clipped as in soft/clip.h, and to what path metrics
    // can hold. Erased ones become 0, and so do very weak ones where those are few. Infinite ones
    // become 127 within `reach` of a finite one, and `typical` elsewhere.
    quantiser(float typical, float most_boost, double clip, std::size_t reach)
        : typical_(typical), most_boost_(most_boost),
          clip_(static_cast<float>(std::min(clip, 1e3))), reach_(reach)
    {
    }

    // Where the level jumps, each side gets a gain of its own.
    void operator()(soft_pointer soft, std::size_t count, std::int8_t* symbols);

    float typical() const { return typical_; }

private:
    struct choice {
        soft_level level;
        float typical; // what the level becomes
        float mean;    // what the mean magnitude becomes

        float gain() const { return level.gain_to(typical); }
    };

    choice choose(soft_pointer soft, std::size_t count, std::size_t stride) const;
    float limit_for(float mean) const;
    bool is_steady(const std::int8_t* symbols, std::size_t count, float mean,
                   bool allows_zeros) const;
    void follow_jumps(soft_pointer soft, std::size_t count, float gain, std::int8_t* symbols);
    void temper_infinities(soft_pointer soft, std::size_t count, std::int8_t* symbols) const;

    float typical_;
    float most_boost_;
    float clip_;
    std::size_t reach_;
    std::vector<std::int64_t> log_sums_;
    std::vector<std::int32_t> usable_;
};

} // namespace gr::mldecode
