// SPDX-License-Identifier: GPL-3.0-or-later

// libfec's K=7 Viterbi decoder, for ctypes.

extern "C" {
#include <fec.h>
}

#include <cstdint>

// Decodes `count` bits of a [79, 109] stream, packed. `soft` holds 12 values more than two a bit.
extern "C" void decode(std::uint8_t* soft, std::uint8_t* packed, int count)
{
    int polys[] = {79, 109};
    set_viterbi27_polynomial(polys);
    void* decoder = create_viterbi27(count);
    update_viterbi27_blk(decoder, soft, count + 6);
    chainback_viterbi27(decoder, packed, count, 0);
    delete_viterbi27(decoder);
}
