// SPDX-License-Identifier: GPL-3.0-or-later

// The vector kernels behind channel_batch. Each works on the first `count` lanes.
#pragma once

#include "mimo/qr/channel_batch.h"

namespace gr::mldecode::mimo {

// Orders and factors `matrix` in place, and fills in `layers`.
void factor_channels(batch_state& state, int count);

// Reflects `received` as the channel was, which gives each layer its centre.
void rotate_received(batch_state& state, int count);

} // namespace gr::mldecode::mimo
