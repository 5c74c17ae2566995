// SPDX-License-Identifier: GPL-3.0-or-later

// Real multiplications and divisions as Fukatani, Matsumoto and Uyematsu count them: a complex
// product is three, and square roots and additions are free.
#pragma once

#include "mimo/qr/channel_batch.h"

namespace gr::mldecode::mimo {

constexpr int complex_product = 3;

// Searches take one of these two as a template argument, so that not counting costs nothing.
struct no_tally {
    void add_operations(int /*count*/) {}
    void note_queue(std::size_t /*size*/) {}
};

struct tally {
    std::int64_t operations = 0;
    std::size_t longest_queue = 0;

    void add_operations(int count) { operations += count; }
    void note_queue(std::size_t size) { longest_queue = std::max(longest_queue, size); }
};

// What channel_batch spends on one channel, and on one received vector. It does not depend on
// the data. Tests for NaN and the change to grid coordinates are no part of the paper's method.
std::int64_t operations_to_factor(int transmit, int receive, ordering order);
std::int64_t operations_to_rotate(int transmit, int receive);

} // namespace gr::mldecode::mimo
