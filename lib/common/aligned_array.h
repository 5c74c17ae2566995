// SPDX-License-Identifier: GPL-3.0-or-later

// Uninitialised memory that is aligned for any vector.
#pragma once

#include <hwy/aligned_allocator.h>

#include <cstddef>
#include <new>

namespace gr::mldecode {

template <class Value>
using aligned_array = hwy::AlignedFreeUniquePtr<Value[]>;

// Throws std::bad_alloc, where Highway returns null.
template <class Value>
aligned_array<Value> allocate_aligned(std::size_t count)
{
    aligned_array<Value> made = hwy::AllocateAligned<Value>(count);
    if (!made)
        throw std::bad_alloc();
    return made;
}

} // namespace gr::mldecode
