// SPDX-License-Identifier: GPL-3.0-or-later

// Points at soft bits that are floats or signed bytes, so that bytes are never widened in memory.
#pragma once

#include <cstddef>
#include <cstdint>

namespace gr::mldecode {

class soft_pointer
{
public:
    soft_pointer() = default;
    soft_pointer(const float* floats) : address_(reinterpret_cast<const char*>(floats)) {}
    soft_pointer(const std::int8_t* bytes)
        : address_(reinterpret_cast<const char*>(bytes)), size_(1)
    {
    }

    bool holds_bytes() const { return size_ == 1; }
    const float* floats() const { return reinterpret_cast<const float*>(address_); }
    const std::int8_t* bytes() const { return reinterpret_cast<const std::int8_t*>(address_); }
    const char* address() const { return address_; }

    float operator[](std::ptrdiff_t index) const
    {
        return holds_bytes() ? static_cast<float>(bytes()[index]) : floats()[index];
    }

    soft_pointer operator+(std::ptrdiff_t count) const
    {
        soft_pointer moved = *this;
        moved.address_ += count * size_;
        return moved;
    }

private:
    const char* address_ = nullptr;
    int size_ = sizeof(float);
};

// Soft bits [first, end) of a stream.
struct soft_range {
    soft_pointer data;
    std::int64_t first;
    std::int64_t end;

    soft_pointer at(std::int64_t index) const { return data + (index - first); }
};

} // namespace gr::mldecode
