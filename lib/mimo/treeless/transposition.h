// SPDX-License-Identifier: GPL-3.0-or-later

// Copies between a block's rows and the caller's arrays. Row r of position i is at
// array[i * position_stride + r * row_stride].
#pragma once

#include "mimo/treeless/vector_block.h"

namespace gr::mldecode::mimo {

void fill_rows(std::vector<block_row<sample>>& rows, const sample* array,
               std::size_t position_stride, std::size_t row_stride, int count);

void fill_array(const std::vector<block_row<float>>& rows, float* array,
                std::size_t position_stride, std::size_t row_stride, int count);

} // namespace gr::mldecode::mimo
