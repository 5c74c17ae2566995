// SPDX-License-Identifier: GPL-3.0-or-later

// How easily chance would do as well.
#pragma once

namespace gr::mldecode::link {

// The most wrong bits that a slicer can allow in each of so many sync words of this `width`.
// Receivers commonly allow 4 in 32, which noise reaches at one place in 100,000.
int tolerated_errors(int width, int sync_words = 1);

} // namespace gr::mldecode::link
