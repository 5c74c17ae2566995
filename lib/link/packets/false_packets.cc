// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/packets/false_packets.h"

namespace gr::mldecode::link {
namespace {

// So many of the first bytes are compared. Noise wrongs few of them, and matches one in 256.
constexpr int compared = 8;

bool is_inverted(const block_format& format, const bytes& received, const bytes& corrected)
{
    int inverted = 0;
    for (int place = 0; place < compared; ++place)
        inverted += (received[place] ^ corrected[place]) == 0xFF;
    const int first_bits = format.low_bit_first ? 0x0F : 0xF0;
    return inverted >= 2 || ((received[0] ^ corrected[0]) & first_bits) == first_bits;
}

// A positive shift is that of bytes which were repeated, and a negative one of bytes dropped.
bool is_rotated(const bytes& received, const bytes& corrected, int shift)
{
    const auto size = static_cast<int>(received.size());
    const auto is_wrong = [&](int place) { return received[place] != corrected[place]; };
    int matches = 0;
    for (int place = 0; place < compared; ++place)
        matches += is_wrong(place) && received[place] == corrected[(place + shift + size) % size];
    // The bytes that a rotation brings round were never received in their places.
    bool has_wrapped = true;
    for (int place = 0; place < std::abs(shift); ++place)
        has_wrapped &= is_wrong(shift > 0 ? place + 1 : size - 1 - place);
    return matches + int{has_wrapped && is_wrong(0)} >= 2;
}

} // namespace

bool shows_early_glitch(const block_format& format, const bytes& received, const bytes& corrected)
{
    if (!format.outer || format.outer->length() != reed_solomon::full_length || format.crc ||
        std::equal(received.begin(), received.begin() + compared, corrected.begin()))
        return false;
    for (int shift = 1; shift <= std::min(2 * format.correctable(), format.block_size / 2); ++shift)
        if (is_rotated(received, corrected, shift) || is_rotated(received, corrected, -shift))
            return true;
    return is_inverted(format, received, corrected);
}

} // namespace gr::mldecode::link
