// SPDX-License-Identifier: GPL-3.0-or-later

// libfec's Reed-Solomon decoder, for ctypes.

extern "C" {
#include <fec.h>
}

#include <cstdint>

// Corrects `count` words of `length` bytes in place. They are CCSDS's, in the conventional basis.
extern "C" void decode(std::uint8_t* words, int count, int length)
{
    for (; count > 0; --count, words += length)
        decode_rs_8(words, nullptr, 0, 255 - length);
}
