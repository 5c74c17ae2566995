// SPDX-License-Identifier: GPL-3.0-or-later

// Sets up a block of vectors, and runs the kernels on it.

#include "mimo/treeless/treeless_detector.h"

#include "mimo/model/bit_distances.h"
#include "mimo/treeless/max_log.h"
#include "mimo/treeless/projection.h"
#include "mimo/treeless/transposition.h"

namespace gr::mldecode::mimo {

std::optional<treeless_detector> treeless_detector::make(int transmit, int receive,
                                                         const constellation& alphabet,
                                                         linear_filter filter)
{
    const bool separable = filter == linear_filter::none
                               ? transmit <= 2
                               : transmit <= most_treeless_streams &&
                                     (receive >= transmit || filter == linear_filter::mmse);
    // Places are differences from the origin, which must leave a float's digits to them.
    if (!separable || !alphabet.grid || !alphabet.axes ||
        std::abs(alphabet.grid->origin) > 2 * max_side * std::abs(alphabet.grid->unit))
        return std::nullopt;
    treeless_detector made(transmit, receive, alphabet, *alphabet.grid, filter);
    made.block_.axes = *alphabet.axes;
    return made;
}

treeless_detector::treeless_detector(int transmit, int receive, const constellation& alphabet,
                                     const qam_grid& grid, linear_filter filter)
    : grid_(grid)
{
    block_.transmit = transmit;
    block_.receive = receive;
    block_.joint = filter == linear_filter::none && transmit == 2;
    block_.per_unit = 1.0 / grid.unit;
    block_.origin = grid.origin / grid.unit;
    block_.point_energy = alphabet.point_energy / energy(grid.unit);
    block_.ridge = filter == linear_filter::mmse ? 1 / block_.point_energy : 0;
    block_.channels.resize(receive * transmit);
    block_.received.resize(receive);
    block_.variances.resize(receive);
    block_.streams.resize(transmit);
    block_.ratios.resize(transmit * alphabet.bits);
}

int treeless_detector::work() const
{
    return block_.transmit * (block_.joint ? static_cast<int>(grid_.symbols.size()) : 1);
}

void treeless_detector::set_channels(const sample* channels, std::size_t stride, int count)
{
    fill_rows(block_.channels, channels, stride, 1, count);
}

void treeless_detector::set_noise(const mimo_noise& noise, int count)
{
    // If its inverse would not fit a float, a variance of 0 leaves the vector for double precision.
    const auto in_grid_units = [per_unit = 1 / energy(grid_.unit)](double variance) {
        return variance * per_unit < 1e37 ? static_cast<float>(variance * per_unit) : 0.0F;
    };
    for (int antenna = 0; antenna < block_.receive; ++antenna) {
        float* row = block_.variances[antenna].at;
        if (antenna > 0 && noise.antenna_stride == 0) {
            std::copy_n(block_.variances[0].at, count, row);
            continue;
        }
        const double* variances = noise.variances + antenna * noise.antenna_stride;
        if (noise.vector_stride == 0)
            std::fill_n(row, count, in_grid_units(*variances));
        else
            for (int i = 0; i < count; ++i)
                row[i] = in_grid_units(variances[i * noise.vector_stride]);
    }
}

void treeless_detector::set_received(const sample* received, std::size_t vector_stride,
                                     std::size_t antenna_stride, int count)
{
    fill_rows(block_.received, received, vector_stride, antenna_stride, count);
}

position_set treeless_detector::detect(int count, double clip)
{
    const position_set unsound = project_streams(block_, count);
    write_max_log_ratios(block_, count, static_cast<float>(std::min(clip, largest_ratio)));
    return count == block_width ? unsound : unsound & ((position_set{1} << count) - 1);
}

void treeless_detector::write_ratios(float* soft, std::size_t vector_stride, std::size_t bit_stride,
                                     int count) const
{
    fill_array(block_.ratios, soft, vector_stride, bit_stride, count);
}

void treeless_detector::write_symbols(std::uint8_t* symbols, int count, position_set skipped)
{
    write_decisions(block_, count);
    const int transmit = block_.transmit;
    for (int antenna = 0; antenna < transmit; ++antenna) {
        const stream_rows& stream = block_.streams[antenna];
        for (int i = 0; i < count; ++i)
            if ((skipped >> i & 1) == 0)
                symbols[i * transmit + antenna] =
                    grid_.symbol(int(stream.column.at[i]), int(stream.row.at[i]));
    }
}

} // namespace gr::mldecode::mimo
