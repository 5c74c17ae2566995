// SPDX-License-Identifier: GPL-3.0-or-later

// Zeroed memory that starts on a cache line, so that no vector load straddles two.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mldecode::block {

template <class Element>
class aligned_array
{
public:
    explicit aligned_array(std::size_t size) : storage_(size + line / sizeof(Element))
    {
        const auto address = reinterpret_cast<std::uintptr_t>(storage_.data());
        data_ = &storage_[-address % line / sizeof(Element)];
    }
    aligned_array(const aligned_array&) = delete;
    aligned_array& operator=(const aligned_array&) = delete;

    Element* data() { return data_; }
    const Element* data() const { return data_; }

private:
    static constexpr std::size_t line = 64;
    std::vector<Element> storage_;
    Element* data_;
};

} // namespace gr::mldecode::block
