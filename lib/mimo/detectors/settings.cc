// SPDX-License-Identifier: GPL-3.0-or-later

// Checks a detector's options.

#include "common/choice.h"
#include "mimo/detectors/method.h"

namespace gr::mldecode::mimo {

double checked_clip(double clip)
{
    require(clip > 0, "clip must be above 0", clip);
    return clip;
}

settings checked_settings(int transmit, int receive, const std::vector<sample>& points,
                          const mimo_options& options)
{
    check_antennas(transmit, receive);
    require(options.max_work >= 1, "max_work must be at least 1", options.max_work);
    settings given{transmit,
                   receive,
                   constellation(points, options.labels),
                   choose<algorithm>("algorithm", options.algorithm,
                                     {{"auto", algorithm::automatic},
                                      {"sphere", algorithm::sphere},
                                      {"dijkstra", algorithm::dijkstra},
                                      {"zf", algorithm::zero_forcing},
                                      {"mmse", algorithm::mmse}}),
                   choose<ordering>("ordering", options.ordering,
                                    {{"none", ordering::none},
                                     {"norm", ordering::norm},
                                     {"optimal", ordering::optimal},
                                     {"sorted-qr", ordering::sorted_qr}}),
                   options.soft,
                   options.max_work,
                   checked_clip(options.clip)};
    if (given.soft) {
        require(given.alphabet.bits > 0, "soft output needs 2, 4, 8, ... or 256 points",
                points.size());
        require(given.search != algorithm::dijkstra,
                "soft output comes from 'auto', 'sphere', 'zf' or 'mmse'", "'dijkstra'");
    }
    return given;
}

} // namespace gr::mldecode::mimo
