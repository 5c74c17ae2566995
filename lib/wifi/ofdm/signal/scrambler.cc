// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/signal/scrambler.h"

#include "wifi/ofdm/signal/format.h"

#include <algorithm>
#include <cstring>

namespace gr::mldecode::ofdm {
namespace {

constexpr unsigned seed_mask = 127;

// Eight bits, the first of them lowest. The product gathers them in its highest byte.
std::uint8_t pack(const std::uint8_t* eight)
{
    std::uint64_t word = 0;
    std::memcpy(&word, eight, sizeof word);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word * 0x0102040810204080U >> 56;
}

// Each sequence as bytes, which have the same period, by its first seven bits.
using byte_sequences = std::array<std::array<std::uint8_t, scrambler_period>, seed_mask + 1>;

byte_sequences make_byte_sequences()
{
    byte_sequences sequences{};
    for (unsigned seed = 1; seed <= seed_mask; ++seed) {
        const auto sequence = scrambler_sequence(seed);
        auto& packed = sequences[pack(sequence.data()) & seed_mask];
        for (int bit = 0; bit < 8 * scrambler_period; ++bit)
            packed[bit / 8] |= sequence[bit % scrambler_period] << bit % 8;
    }
    return sequences;
}

} // namespace

std::array<std::uint8_t, scrambler_period> scrambler_sequence(unsigned seed)
{
    std::array<std::uint8_t, scrambler_period> sequence{};
    for (std::uint8_t& bit : sequence) {
        bit = (seed >> 6 ^ seed >> 3) & 1;
        seed = seed << 1 | bit;
    }
    return sequence;
}

bits scramble(const bytes& psdu, unsigned seed, std::size_t count)
{
    const auto sequence = scrambler_sequence(seed);
    bits field(count);
    for (std::size_t bit = 0; bit < 8 * psdu.size(); ++bit)
        field[8 * service_bytes + bit] = psdu[bit / 8] >> bit % 8 & 1;
    for (std::size_t bit = 0; bit < count; ++bit)
        field[bit] ^= sequence[bit % scrambler_period];
    std::fill_n(&field[8 * (service_bytes + psdu.size())], tail_bits, 0);
    return field;
}

bytes descramble(const std::uint8_t* field, std::size_t count)
{
    static const byte_sequences sequences = make_byte_sequences();
    const auto& sequence = sequences[pack(field) & seed_mask];
    bytes psdu(count);
    std::size_t phase = service_bytes;
    field += 8 * service_bytes;
    for (std::uint8_t& byte : psdu) {
        byte = pack(field) ^ sequence[phase];
        field += 8;
        phase = phase + 1 == scrambler_period ? 0 : phase + 1;
    }
    return psdu;
}

bool is_scrambler_sequence(const std::uint8_t* field, std::size_t count)
{
    for (std::size_t bit = 7; bit < count; ++bit)
        if (field[bit] != (field[bit - 7] ^ field[bit - 4]))
            return false;
    return true;
}

} // namespace gr::mldecode::ofdm
