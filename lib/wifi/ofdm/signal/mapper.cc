// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/signal/mapper.h"

#include <algorithm>

namespace gr::mldecode::ofdm {
namespace {

constexpr int most_bits_per_point = 6;

// The odd integer that a Gray code stands for.
float level_of(int gray, int bits)
{
    const int rank = gray ^ gray >> 1 ^ gray >> 2;
    return static_cast<float>(2 * rank + 1 - (1 << bits));
}

std::vector<complex> square_constellation(int bits_per_axis)
{
    const int side = 1 << bits_per_axis;
    const float scale = std::sqrt(1.5F / static_cast<float>(side * side - 1));
    std::vector<complex> points(side * side);
    for (int index = 0; index < side * side; ++index)
        points[index] = scale * complex(level_of(index / side, bits_per_axis),
                                        level_of(index % side, bits_per_axis));
    return points;
}

std::vector<std::uint16_t> make_interleaver(const scheme& mode)
{
    const int depth = mode.bits_per_point(), count = mode.data_subcarriers();
    const int size = depth * count, columns = mode.ht ? 13 : 16, rows = size / columns;
    const int group = std::max(1, depth / 2);
    constexpr int rotations[most_streams] = {0, 22, 11, 33}; // in subcarriers

    std::vector<std::uint16_t> places(mode.code_bits());
    for (int bit = 0; bit < mode.code_bits(); ++bit) {
        const int stream = bit / group % mode.streams();
        const int k = bit / (group * mode.streams()) * group + bit % group;
        // The three permutations, with the standard's letters.
        const int i = rows * (k % columns) + k / columns;
        const int j = i / group * group + (i + size - columns * i / size) % group;
        const int r = (j + size - rotations[stream] * depth) % size;
        places[bit] = (stream * depth + r % depth) * count + r / depth;
    }
    return places;
}

} // namespace

const std::vector<complex>& constellation(int bits_per_point)
{
    static const std::vector<complex> all[] = {
        {-1, 1}, square_constellation(1), square_constellation(2), square_constellation(3)};
    return all[bits_per_point / 2];
}

const std::vector<std::uint16_t>& interleaver(const scheme& mode)
{
    static const auto all = [] {
        std::vector<std::vector<std::uint16_t>> made(scheme::legacy_count + scheme::ht_count);
        for (int index = 0; index < scheme::legacy_count; ++index)
            made[index] = make_interleaver({false, index});
        for (int index = 0; index < scheme::ht_count; ++index)
            made[scheme::legacy_count + index] = make_interleaver({true, index});
        return made;
    }();
    return all[(mode.ht ? scheme::legacy_count : 0) + mode.index];
}

void map_bits(const scheme& mode, const std::uint8_t* code_bits, spectrum* streams)
{
    std::array<std::uint8_t, most_streams * most_bits_per_point * fft_size> placed;
    for (const std::uint16_t place : interleaver(mode))
        placed[place] = *code_bits++;

    const int depth = mode.bits_per_point(), count = mode.data_subcarriers();
    const std::vector<complex>& points = constellation(depth);
    const std::uint8_t* row = placed.data();
    for (int stream = 0; stream < mode.streams(); ++stream) {
        std::array<std::uint8_t, fft_size> indices{};
        for (int bit = 0; bit < depth; ++bit, row += count)
            for (int i = 0; i < count; ++i)
                indices[i] = 2 * indices[i] + row[i];
        for (int i = 0; i < count; ++i)
            streams[stream].set(i, points[indices[i]]);
    }
}

void set_pilots(const std::array<float, pilot_count>& pilots, const subcarrier_layout& layout,
                spectrum& stream)
{
    for (int i = 0; i < pilot_count; ++i)
        stream.set(layout.data + i, pilots[i]);
}

void map_data_symbol(const scheme& mode, int symbol, const std::uint8_t* code_bits,
                     spectrum* streams)
{
    map_bits(mode, code_bits, streams);
    for (int stream = 0; stream < mode.streams(); ++stream)
        set_pilots(data_pilots(mode, stream, symbol), layout_of(mode.ht), streams[stream]);
}

} // namespace gr::mldecode::ofdm
