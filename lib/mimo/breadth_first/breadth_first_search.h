// SPDX-License-Identifier: GPL-3.0-or-later

// Exact max-log soft output for three or four streams on a QAM grid, with nodes in vector lanes.
#pragma once

#include "mimo/breadth_first/sphere_listing.h"
#include "mimo/model/triangle.h"

namespace gr::mldecode::mimo {

class breadth_first_search
{
public:
    // Empty if the points or the antennas need another search. `alphabet` must outlive the result.
    static std::optional<breadth_first_search> make(int transmit, const constellation& alphabet);

    // Writes the ratios antenna by antenna. Gives up, uncertified, if the sphere holds too many
    // nodes or floats are not enough.
    answer run(const triangle& problem, double noise_variance, double clip, std::int64_t max_work,
               float* ratios);

private:
    breadth_first_search(const qam_grid& grid, const axis_pair& axes, int bits);

    double load(const triangle& problem);
    float find_bit_distances();
    wanted_places places_still_open(float radius) const;
    answer write_results(const triangle& problem, double per_noise, double limit,
                         float* ratios) const;

    sphere_contents found_{};
    const qam_grid& grid_;
    axis_pair axes_;
    int bits_;
    real_tree tree_{};
    node_lists lists_;
    // For each level and each bit of its axis: the least distance with 0, less that with 1.
    float gaps_[real_tree::most_levels][max_bits / 2]{};
};

} // namespace gr::mldecode::mimo
