// The loops that touch every soft bit. Each gives the same result on every instruction set.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mldecode::ccsds {

// How soft bits agree with code bits.
struct agreement {
    double correlation = 0;
    double magnitude = 0;
    double energy = 0;
    double count = 0; // of those that are not erased

    // Near Es/N0 (not in dB), if the code bits are those that were sent.
    double signal_to_noise() const;
    // What a unit of correlation adds to the logarithm of a word's likelihood.
    double weight() const;
};

namespace kernels {

// out[i] is soft[i + shifts[i % 2]] times signs[i % 2], which is 1 or -1. As a byte, 128 is 127.
struct arrangement {
    std::array<int, 2> shifts;
    std::array<float, 2> signs;
};
void arrange(const float* soft, const arrangement& how, std::size_t count, float* out);
void arrange(const std::int8_t* soft, const arrangement& how, std::size_t count, float* out);
void arrange(const std::int8_t* soft, const arrangement& how, std::size_t count, std::int8_t* out);

// Limits up to 1,024 finite soft bits to a few times their geometric mean, which spikes hardly
// move. That is wider than the decoders' own clip, which would bias the estimate of Es/N0.
void clip(float* soft, std::size_t count);

// Scales the finite soft bits to a mean magnitude of 1, and makes the others finite.
void normalise(float* soft, std::size_t count);

agreement agree(const float* soft, const std::uint8_t* code_bits, std::size_t count);

constexpr int places = 512;
// A correlation of so many rounded soft bits fits 16 bits.
constexpr int most_taps = 112;

// Rounds conditioned soft bits.
void round_off(const float* soft, std::size_t count, std::int16_t* values);
// Bytes need only what clip() does. They come out doubled, so that the limit can lie between two.
void clip_bytes(const std::int8_t* soft, std::size_t count, std::int16_t* values);

// energies[i] is the sum of the squares before i, up to i = count. Both arrays need room for
// `energy_slack` more.
constexpr int energy_slack = 16;
void sum_energies(const std::int16_t* values, std::size_t count, std::int32_t* energies);

// Writes values[i] + values[i + 2] and their difference, with which a tap does the work of two.
void pair_up(const std::int16_t* values, std::size_t count, std::int16_t* sums,
             std::int16_t* differences);

struct taps {
    std::vector<int> added;
    std::vector<int> subtracted;
};

// Writes `places` sums, one for each start in `values`.
void correlate(const std::int16_t* values, const taps& pattern, std::int16_t* sums);

// Flags each of `count` places where the even and odd sums may add up to `threshold` times the root
// of the energy in `width` values. With `widest_shift`, that is in any signs, and with the odd sums
// up to so many places away.
void flag_peaks(const std::int16_t* even, const std::int16_t* odd, int widest_shift,
                const std::int32_t* energies, int width, float threshold, int count,
                std::uint8_t* flags);

} // namespace kernels
} // namespace gr::mldecode::ccsds
