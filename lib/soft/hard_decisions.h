// SPDX-License-Identifier: GPL-3.0-or-later

// Packs hard decisions. A positive soft bit is a 1, and any other a 0.
#pragma once

#include "soft/soft_pointer.h"

namespace gr::mldecode {

// Soft bit i gives bit i % 64 of word i / 64. Zeros fill up the last word.
void pack_hard_decisions(soft_pointer soft, std::size_t count, std::uint64_t* words);

} // namespace gr::mldecode
