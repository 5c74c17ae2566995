// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/offset.h"

#include "soft/offset.h"

namespace gr::mldecode::link {

float measured_offset(const soft_store& store, const placement& where, int first,
                      const bits& code_bits)
{
    std::vector<float> soft(code_bits.size());
    const auto length = static_cast<int>(soft.size());
    store.copy(where, first, length, soft.data());
    clip_spikes(soft.data(), soft.size());
    return estimate_offset(soft.data(), code_bits.data(), length, where.mapping_from(first),
                           where.offset);
}

} // namespace gr::mldecode::link
