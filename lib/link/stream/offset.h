// SPDX-License-Identifier: GPL-3.0-or-later

// The offset of a frame's soft bits.
#pragma once

#include "link/signal/soft_store.h"

namespace gr::mldecode::link {

// As estimate_offset() finds it from the frame's code bits from `first` on.
float measured_offset(const soft_store& store, const placement& where, int first,
                      const bits& code_bits);

} // namespace gr::mldecode::link
