// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/chance.h"

#include <cmath>

namespace gr::mldecode::link {

int tolerated_errors(int width, int sync_words)
{
    constexpr double chance_in_noise = 2e-5;
    double exactly = std::ldexp(sync_words, -width);
    double at_most = exactly;
    for (int errors = 0;; ++errors) {
        exactly *= (width - errors) / (errors + 1.0);
        at_most += exactly;
        if (at_most > chance_in_noise)
            return errors;
    }
}

} // namespace gr::mldecode::link
