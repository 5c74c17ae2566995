// SPDX-License-Identifier: GPL-3.0-or-later

// Soft output on a QAM grid where no tree search is needed: maximum likelihood for one or two
// streams, and zero forcing and MMSE for up to four. It works in floats, on a block of vectors.
#pragma once

#include "mimo/treeless/vector_block.h"

#include <gnuradio/mldecode/mimo_detector.h>

namespace gr::mldecode::mimo {

enum class linear_filter { none, zero_forcing, mmse };

class treeless_detector
{
public:
    // Empty if the points or the antennas need another method. `alphabet` must outlive the result.
    static std::optional<treeless_detector>
    make(int transmit, int receive, const constellation& alphabet, linear_filter filter);

    // Points tried for each vector, which stand for a tree's nodes.
    int work() const;

    // These fill the first `count` positions, up to block_width, and what they set stays.
    void set_channels(const sample* channels, std::size_t stride, int count);
    void set_noise(const mimo_noise& noise, int count);
    // Antenna a of vector i is at received[i * vector_stride + a * antenna_stride].
    void set_received(const sample* received, std::size_t vector_stride, std::size_t antenna_stride,
                      int count);

    // Returns the positions that it left for double precision: those with NaN or infinity, with no
    // noise or no signal, far outside the constellation, or where a filter is singular.
    position_set detect(int count, double clip);

    // Bit b of vector i goes to soft[i * vector_stride + b * bit_stride].
    void write_ratios(float* soft, std::size_t vector_stride, std::size_t bit_stride,
                      int count) const;
    // Vector after vector, leaving a gap for each of `skipped`.
    void write_symbols(std::uint8_t* symbols, int count, position_set skipped);

private:
    treeless_detector(int transmit, int receive, const constellation& alphabet,
                      const qam_grid& grid, linear_filter filter);

    const qam_grid& grid_;
    vector_block block_{};
};

} // namespace gr::mldecode::mimo
