// SPDX-License-Identifier: GPL-3.0-or-later

// The vector loops of successive cancellation. Each works on the rows of all paths, which lie one
// after another. `origins` tells which row of the parent each path continues.
#pragma once

namespace gr::mldecode::block::updates {

// The left child's ratios: those of the sum of the parent's two halves.
void left_ratios(const float* parent, int half, int paths, float* child);

// The right child's: the two halves together, now that the left child's bits are known.
void right_ratios(const float* parent, const int* origins, const float* left_signs, int half,
                  int paths, float* child);

// The parent's code bits, from its children's.
void join_signs(const float* left, const int* origins, const float* right, int half, int paths,
                float* parent);

// For each path, the discrepancies of all zeros and of all ones.
void constant_metrics(const float* ratios, int size, int paths, float* of_zeros, float* of_ones);

// Also gives each path's least magnitude.
void hard_signs(const float* ratios, int size, int paths, float* signs, float* least);

} // namespace gr::mldecode::block::updates
