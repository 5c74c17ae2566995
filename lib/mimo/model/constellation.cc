// SPDX-License-Identifier: GPL-3.0-or-later

#include "mimo/model/constellation.h"

#include <cmath>
#include <numeric>

namespace gr::mldecode::mimo {
namespace {

complex step_to_nearest(const std::vector<complex>& points, std::size_t from)
{
    complex step = infinity;
    for (std::size_t i = 0; i < points.size(); ++i)
        if (i != from && energy(points[i] - points[from]) < energy(step))
            step = points[i] - points[from];
    return step;
}

// Each point's place on the lattice through the first point and its nearest neighbour, counted
// from the corner of their bounding box. Empty if they span more than any grid does.
std::vector<complex> lattice_places(const std::vector<complex>& points)
{
    complex step = step_to_nearest(points, 0);
    // Columns run along the real axis where they can, since the paper decides real parts first.
    if (std::abs(step.imag()) > std::abs(step.real()))
        step = {step.imag(), -step.real()};
    std::vector<complex> places;
    complex corner = 0;
    for (const complex point : points) {
        const complex place = (point - points[0]) / step;
        if (!(std::abs(place) < max_points))
            return {};
        places.emplace_back(std::round(place.real()), std::round(place.imag()));
        corner = {std::min(corner.real(), places.back().real()),
                  std::min(corner.imag(), places.back().imag())};
    }
    for (complex& place : places)
        place -= corner;
    return places;
}

complex mean(const std::vector<complex>& values)
{
    return std::accumulate(values.begin(), values.end(), complex{}) / double(values.size());
}

std::optional<qam_grid> find_grid(const std::vector<complex>& points)
{
    const std::vector<complex> places = lattice_places(points);
    int columns = 0;
    int rows = 0;
    for (const complex place : places) {
        columns = std::max(columns, static_cast<int>(place.real()) + 1);
        rows = std::max(rows, static_cast<int>(place.imag()) + 1);
    }
    if (columns * rows != static_cast<int>(points.size()))
        return std::nullopt;

    // A least-squares fit averages out the rounding of the points.
    const complex middle = mean(places);
    complex correlation = 0;
    double spread = 0;
    double largest = 0;
    for (std::size_t i = 0; i < points.size(); ++i) {
        correlation += points[i] * std::conj(places[i] - middle);
        spread += energy(places[i] - middle);
        largest = std::max(largest, std::abs(points[i]));
    }
    const complex unit = correlation / spread;
    qam_grid grid{mean(points) - unit * middle, unit, grid_axis(columns), grid_axis(rows),
                  std::vector<std::uint8_t>(points.size())};

    const double tolerance =
        std::min(4 * std::numeric_limits<float>::epsilon() * largest, 1e-4 * std::abs(unit));
    std::vector<bool> taken(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
        const int slot = static_cast<int>(places[i].real() * rows + places[i].imag());
        if (taken[slot] || std::abs(grid.origin + unit * places[i] - points[i]) > tolerance)
            return std::nullopt;
        taken[slot] = true;
        grid.symbols[slot] = i;
    }
    return grid;
}

// `of_place` has the hypotheses of the points at each place of the axis.
std::optional<labelled_axis> label_axis(const std::vector<hypotheses>& of_place, int bits)
{
    labelled_axis axis{static_cast<int>(of_place.size()), {}, {}};
    std::vector<int> labels(axis.size);
    int count = 0;
    for (int bit = 0; bit < bits; ++bit) {
        const auto is_open = [bit](hypotheses held) { return (held >> 2 * bit & 3) == 3; };
        if (std::any_of(of_place.begin(), of_place.end(), is_open))
            continue;
        for (int place = 0; place < axis.size; ++place)
            labels[place] |= int(of_place[place] >> (2 * bit + 1) & 1) << count;
        axis.bits[count++] = bit;
    }
    if (1 << count != axis.size)
        return std::nullopt;
    for (int place = 0; place < axis.size; ++place)
        axis.places[labels[place]] = place;
    return axis;
}

} // namespace

grid_axis::grid_axis(int size) : size_(size), last_half_(2 * (size - 1))
{
    for (int half = 0; half <= last_half_; ++half) {
        const double centre = 0.5 * half + 0.25;
        int below = half / 2;
        int above = below + 1;
        while (below >= 0 || above < size) {
            const bool down = above == size || (below >= 0 && centre - below < above - centre);
            orders_.push_back(down ? below-- : above++);
        }
        orders_.push_back(std::numeric_limits<float>::infinity());
    }
}

constellation::constellation(const std::vector<sample>& samples,
                             const std::vector<std::uint8_t>& labels)
    : points(samples.begin(), samples.end())
{
    const std::size_t size = points.size();
    require(size >= 2 && size <= max_points, "a constellation must have 2 to 256 points", size);
    for (const complex point : points) {
        require(std::isfinite(energy(point)), "a constellation's points must be finite", point);
        point_energy += energy(point) / double(size);
    }
    std::vector<std::uint8_t> indices(size);
    std::iota(indices.begin(), indices.end(), 0);
    if (!labels.empty() &&
        !std::is_permutation(labels.begin(), labels.end(), indices.begin(), indices.end()))
        throw std::invalid_argument("the labels of " + std::to_string(size) +
                                    " points must hold each number below that once");
    grid = find_grid(points);
    for (std::size_t i = 0; i < (grid ? 0 : size); ++i)
        spacing += energy(step_to_nearest(points, i)) / double(size);

    if ((size & (size - 1)) == 0)
        bits = __builtin_ctz(size);
    for (const unsigned label : labels.empty() ? indices : labels) {
        hypotheses held = 0;
        for (int bit = 0; bit < bits; ++bit)
            held |= 1U << (2 * bit + ((label >> (bits - 1 - bit)) & 1));
        of_symbol.push_back(held);
    }
    if (!grid)
        return;
    of_column.resize(grid->columns.size());
    std::vector<hypotheses> of_row(grid->rows.size());
    for (std::size_t slot = 0; slot < size; ++slot) {
        of_column[slot / of_row.size()] |= of_symbol[grid->symbols[slot]];
        of_row[slot % of_row.size()] |= of_symbol[grid->symbols[slot]];
    }
    const bool is_bpsk = of_column.size() == 2 && of_row.size() == 1;
    if (is_bpsk || (bits > 0 && of_column.size() == of_row.size())) {
        const auto columns = label_axis(of_column, bits);
        const auto rows = label_axis(of_row, bits);
        if (columns && rows)
            axes = {*columns, *rows};
    }
}

} // namespace gr::mldecode::mimo
