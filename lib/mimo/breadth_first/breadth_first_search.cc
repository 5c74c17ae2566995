// SPDX-License-Identifier: GPL-3.0-or-later

// A ratio within the clipping level comes from two leaves within the clipping margin of the best
// one. So a sphere of that size, around a distance that is nearly the least, holds all that counts.
// With a wide margin, a smaller sphere is tried first, and grows until it holds both values of
// every bit. Each larger sphere is searched only for the values that are still missing.

#include "mimo/breadth_first/breadth_first_search.h"

#include "mimo/model/bit_distances.h"

namespace gr::mldecode::mimo {
namespace {

// In units of the sum of the layers' weights. The first two only change the work: they were the
// fastest tried, for three and four streams of QPSK to 64-QAM, clipped at 12 and unclipped.
constexpr float first_margin = 1, margin_growth = 2;
// Beyond these, a channel is singular or a vector far outside the constellation, and floats would
// lose the ratios' digits.
constexpr double least_weight = 1e-10;
constexpr float most_distance = 1000;

// From the least distance of each place on an axis to the gap of each of its bits. Returns the
// largest distance that the gaps come from.
template <int Bits>
float reduce_to_bits(const float* of_place, const labelled_axis& axis, float* gaps)
{
    std::array<float, 1 << Bits> of_label;
    for (int label = 0; label < 1 << Bits; ++label)
        of_label[label] = of_place[int(axis.places[label])];
    float largest = 0;
    for (int bit = 0; bit < Bits; ++bit) {
        float least[2] = {of_label.front(), of_label.back()};
        for (int label = 1; label + 1 < 1 << Bits; ++label)
            least[label >> bit & 1] = std::min(least[label >> bit & 1], of_label[label]);
        gaps[bit] = least[0] - least[1];
        largest = std::max(largest, std::max(least[0], least[1]));
    }
    return largest;
}

constexpr std::array reducers{reduce_to_bits<0>, reduce_to_bits<1>, reduce_to_bits<2>,
                              reduce_to_bits<3>, reduce_to_bits<4>};

} // namespace

std::optional<breadth_first_search> breadth_first_search::make(int transmit,
                                                               const constellation& alphabet)
{
    if (transmit < 3 || 2 * transmit > real_tree::most_levels || !alphabet.grid || !alphabet.axes)
        return std::nullopt;
    return breadth_first_search(*alphabet.grid, *alphabet.axes, alphabet.bits);
}

breadth_first_search::breadth_first_search(const qam_grid& grid, const axis_pair& axes, int bits)
    : grid_(grid), axes_(axes), bits_(bits), lists_({axes[0].size, axes[1].size})
{
    tree_.sizes = {axes[0].size, axes[1].size};
}

answer breadth_first_search::run(const triangle& problem, double noise_variance, double clip,
                                 std::int64_t max_work, float* ratios)
{
    const double unit = load(problem);
    if (unit == 0)
        return {};
    const float nearly_least = nearly_least_distance(tree_, lists_);
    if (!(nearly_least < most_distance))
        return {};
    const double per_noise = unit / std::max(noise_variance, least_noise_variance);
    const double limit = std::min(clip, largest_ratio);
    const auto margin = static_cast<float>(std::min(limit / per_noise, largest_ratio));

    float radius = nearly_least + std::min(margin, first_margin);
    wanted_places wanted;
    for (bool first = true;; first = false) {
        if (!list_sphere(tree_, radius, first ? nullptr : &wanted, lists_, found_) ||
            found_.best == sphere_contents::no_leaf || found_.nodes > max_work)
            return {};
        const float least = distance_in(found_.best);
        const float enough = std::min(least + margin, find_bit_distances());
        if (enough <= radius)
            break;
        wanted = places_still_open(radius);
        radius = std::min(enough, least + margin_growth * (radius - least));
    }
    return write_results(problem, per_noise, limit, ratios);
}

// Returns the unit of distance, or 0 if the channel is singular.
double breadth_first_search::load(const triangle& problem)
{
    const int layers = problem.layers;
    double unit = 0;
    double weakest = infinity;
    for (int k = 0; k < layers; ++k) {
        unit += problem.weight[k];
        weakest = std::min(weakest, problem.weight[k]);
    }
    if (!(weakest > least_weight * unit))
        return 0;
    const double per_unit = 1 / unit;
    tree_.levels = 2 * layers;
    for (int k = 0; k < layers; ++k) {
        const int level = 2 * (layers - 1 - k);
        tree_.weight[level] = tree_.weight[level + 1] = problem.weight[k] * per_unit;
        tree_.centre[level] = problem.centre[k].real();
        tree_.centre[level + 1] = problem.centre[k].imag();
        for (int j = k + 1; j < layers; ++j) {
            const int above = 2 * (layers - 1 - j);
            const sample coupling(problem.coupling[j][k]);
            tree_.coupling[level][above] = tree_.coupling[level + 1][above + 1] = coupling.real();
            tree_.coupling[level][above + 1] = -coupling.imag();
            tree_.coupling[level + 1][above] = coupling.imag();
        }
    }
    return unit;
}

// Fills in the gaps, and returns the largest distance that they come from.
float breadth_first_search::find_bit_distances()
{
    float largest = 0;
    for (int side = 0; side < 2; ++side) {
        const labelled_axis& axis = axes_[side];
        const auto reduce = reducers[__builtin_ctz(axis.size)];
        for (int level = side; level < tree_.levels; level += 2)
            largest = std::max(largest, reduce(found_.least[level], axis, gaps_[level]));
    }
    return largest;
}

// The places with a value of some bit that no leaf within `radius` has.
wanted_places breadth_first_search::places_still_open(float radius) const
{
    wanted_places open{};
    for (int level = 0; level < tree_.levels; ++level) {
        const labelled_axis& axis = axes_[level % 2];
        unsigned ones_seen = 0, zeros_seen = 0;
        for (int label = 0; label < axis.size; ++label)
            if (found_.least[level][int(axis.places[label])] <= radius) {
                ones_seen |= label;
                zeros_seen |= ~label;
            }
        for (int label = 0; label < axis.size; ++label)
            if ((((label & ~ones_seen) | (~label & ~zeros_seen)) & (axis.size - 1)) != 0) {
                open.masks[level] |= 1U << int(axis.places[label]);
                open.levels = level + 1;
            }
    }
    return open;
}

answer breadth_first_search::write_results(const triangle& problem, double per_noise, double limit,
                                           float* ratios) const
{
    answer best;
    const auto path = static_cast<std::uint32_t>(found_.best);
    for (int k = 0; k < problem.layers; ++k) {
        const int level = 2 * (problem.layers - 1 - k);
        best.symbols[k] = grid_.symbol(place_in(path, level), place_in(path, level + 1));
        float* own = ratios + problem.antenna[k] * bits_;
        for (int side = 0; side < 2; ++side)
            for (int bit = 0; 1 << bit < axes_[side].size; ++bit) {
                const double ratio = gaps_[level + side][bit] * per_noise;
                own[axes_[side].bits[bit]] = std::min(std::max(ratio, -limit), limit);
            }
    }
    best.work = found_.nodes;
    best.certified = true;
    return best;
}

} // namespace gr::mldecode::mimo
