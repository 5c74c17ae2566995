// SPDX-License-Identifier: GPL-3.0-or-later

// Orders and factors several channels at once, one to a vector lane.
#pragma once

#include "mimo/model/constellation.h"
#include "mimo/model/triangle.h"

#include <vector>

namespace gr::mldecode::mimo {

enum class ordering { none, norm, optimal, sorted_qr };

constexpr int batch_size = 8;

struct alignas(64) real_lanes {
    double lane[batch_size];
};

struct complex_lanes {
    real_lanes re, im;
};

// What the kernels keep for each column of the channel, and so for each layer of the tree.
struct layer_lanes {
    real_lanes antenna;
    real_lanes remaining;  // energy in the rows not yet triangular, or another key to sort by
    real_lanes diagonal;   // of R
    real_lanes reflection; // 2 / |v|^2, for the Householder vector v
    complex_lanes turn;    // the phase that makes the diagonal real
    real_lanes weight;
    complex_lanes scale, shift; // centre = scale * (reflected sample) - shift
    complex_lanes centre;
};

struct batch_state {
    int transmit, receive;
    int rows; // at least `transmit`: missing receive antennas are rows of zeros
    ordering order;
    complex unit, per_unit, origin; // of the grid, with the origin in units
    // Column by column: Householder vectors from the diagonal down, and couplings above it.
    std::vector<complex_lanes> matrix;
    std::vector<complex_lanes> trial, dual; // for the optimal ordering
    std::vector<complex_lanes> received;
    std::vector<layer_lanes> layers;
    real_lanes channel_energy, total_energy, outside;
};

class channel_batch
{
public:
    channel_batch(int transmit, int receive, ordering order, const constellation& alphabet);

    // Puts `count` channels, `stride` samples apart, into the first lanes.
    void factor(const sample* channels, std::size_t stride, int count);

    // Gives every lane the factors of this one.
    void spread(int lane);

    // Takes a received vector for each of the first `count` lanes.
    void rotate(const sample* received, int count);

    // False if the lane's channel or vector holds NaN or infinity.
    bool finite(int lane) const { return state_.total_energy.lane[lane] < infinity; }

    const batch_state& state() const { return state_; }

    void copy_channel(int lane, triangle& problem) const;
    void copy_vector(int lane, triangle& problem) const;

private:
    batch_state state_{};
};

} // namespace gr::mldecode::mimo
