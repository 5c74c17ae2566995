// SPDX-License-Identifier: GPL-3.0-or-later

// A constellation's points and bits, and the QAM grid that they form, if they do.
#pragma once

#include "mimo/model/basics.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace gr::mldecode::mimo {

// The coordinates 0, 1, ... along one side of a grid.
class grid_axis
{
public:
    explicit grid_axis(int size);

    int size() const { return size_; }

    // The coordinates by distance from `centre`, and then infinity. The order changes only where
    // the centre crosses a half, so a table has them all.
    const float* nearest_first(double centre) const
    {
        const double half = std::min(last_half_, std::max(0.0, centre + centre));
        return &orders_[static_cast<int>(half) * (size_ + 1)];
    }

private:
    int size_;
    double last_half_;
    std::vector<float> orders_;
};

// The points origin + unit * (column + i row). A complex unit allows for a turned grid.
struct qam_grid {
    complex origin;
    complex unit;
    grid_axis columns;
    grid_axis rows;
    std::vector<std::uint8_t> symbols;

    std::uint8_t symbol(int column, int row) const { return symbols[column * rows.size() + row]; }
};

// A set of hypotheses "bit b of this antenna is v", as a mask with bit 2b + v for each.
using hypotheses = unsigned;

// The bits that depend on one axis of a grid alone. Together they are a label of its places.
struct labelled_axis {
    int size;
    std::array<int, max_bits / 2> bits; // for each bit of a label, lowest first, which of a point's
    std::array<float, max_side> places; // by label
};

// The columns and the rows.
using axis_pair = std::array<labelled_axis, 2>;

struct constellation {
    // Empty `labels` stand for the points' indices.
    constellation(const std::vector<sample>& samples, const std::vector<std::uint8_t>& labels);

    std::vector<complex> points;
    std::optional<qam_grid> grid;
    // For BPSK, and square grids on which each bit depends on one axis, as in Gray-coded QAM.
    std::optional<axis_pair> axes;
    double point_energy = 0; // the mean
    double spacing = 0;      // with no grid, the mean squared distance to the nearest other point
    int bits = 0;            // to a point, or 0 if their number is no power of two
    std::vector<hypotheses> of_symbol;
    std::vector<hypotheses> of_column; // those of any point in a column of the grid
};

} // namespace gr::mldecode::mimo
