// SPDX-License-Identifier: GPL-3.0-or-later

// Moves channels and vectors into the lanes, and each lane's triangle out of them.

#include "mimo/qr/channel_batch.h"

#include "mimo/qr/sorted_qr.h"

#include <algorithm>

namespace gr::mldecode::mimo {
namespace {

using lane_sources = std::array<const sample*, batch_size>;

// Spare lanes repeat the last item, so that they hold ordinary numbers.
lane_sources sources(const sample* first, std::size_t stride, int count)
{
    lane_sources found;
    for (int lane = 0; lane < batch_size; ++lane)
        found[lane] = first + std::min(lane, count - 1) * stride;
    return found;
}

void fill(complex_lanes& to, const lane_sources& from, int index)
{
    for (int lane = 0; lane < batch_size; ++lane) {
        to.re.lane[lane] = from[lane][index].real();
        to.im.lane[lane] = from[lane][index].imag();
    }
}

void spread_lane(real_lanes& values, int lane)
{
    std::fill_n(values.lane, batch_size, double{values.lane[lane]});
}

void spread_lane(complex_lanes& values, int lane)
{
    spread_lane(values.re, lane);
    spread_lane(values.im, lane);
}

complex in_lane(const complex_lanes& values, int lane)
{
    return {values.re.lane[lane], values.im.lane[lane]};
}

} // namespace

channel_batch::channel_batch(int transmit, int receive, ordering order,
                             const constellation& alphabet)
{
    state_.transmit = transmit;
    state_.receive = receive;
    state_.rows = std::max(transmit, receive);
    state_.order = order;
    state_.origin = alphabet.grid ? alphabet.grid->origin / alphabet.grid->unit : 0;
    state_.unit = alphabet.grid ? alphabet.grid->unit : 1;
    state_.per_unit = 1.0 / state_.unit;
    state_.matrix.resize(transmit * state_.rows);
    if (order == ordering::optimal)
        state_.trial = state_.dual = state_.matrix;
    state_.received.resize(state_.rows);
    state_.layers.resize(transmit);
}

void channel_batch::factor(const sample* channels, std::size_t stride, int count)
{
    const lane_sources from = sources(channels, stride, count);
    for (int j = 0; j < state_.transmit; ++j) {
        complex_lanes* column = &state_.matrix[j * state_.rows];
        for (int row = 0; row < state_.receive; ++row)
            fill(column[row], from, row * state_.transmit + j);
        std::fill(column + state_.receive, column + state_.rows, complex_lanes{});
    }
    factor_channels(state_, count);
}

void channel_batch::spread(int lane)
{
    for (complex_lanes& entry : state_.matrix)
        spread_lane(entry, lane);
    for (layer_lanes& layer : state_.layers) {
        for (real_lanes* values : {&layer.antenna, &layer.reflection, &layer.weight})
            spread_lane(*values, lane);
        for (complex_lanes* values : {&layer.scale, &layer.shift})
            spread_lane(*values, lane);
    }
    spread_lane(state_.channel_energy, lane);
}

void channel_batch::rotate(const sample* received, int count)
{
    const lane_sources from = sources(received, state_.receive, count);
    for (int row = 0; row < state_.receive; ++row)
        fill(state_.received[row], from, row);
    std::fill(state_.received.begin() + state_.receive, state_.received.end(), complex_lanes{});
    rotate_received(state_, count);
}

void channel_batch::copy_channel(int lane, triangle& problem) const
{
    const int layers = problem.layers = state_.transmit;
    for (int j = 0; j < layers; ++j) {
        const complex_lanes* column = &state_.matrix[j * state_.rows];
        for (int k = 0; k < j; ++k)
            problem.coupling[j][k] = in_lane(column[k], lane);
        problem.weight[j] = state_.layers[j].weight.lane[lane];
        problem.antenna[j] = static_cast<std::uint8_t>(state_.layers[j].antenna.lane[lane]);
    }
}

void channel_batch::copy_vector(int lane, triangle& problem) const
{
    for (int k = 0; k < state_.transmit; ++k)
        problem.centre[k] = in_lane(state_.layers[k].centre, lane);
    problem.outside = state_.outside.lane[lane];
}

} // namespace gr::mldecode::mimo
