// SPDX-License-Identifier: GPL-3.0-or-later

// The kinds of item in which a block takes soft bits.
#pragma once

#include "common/choice.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <cstdint>
#include <vector>

namespace gr::mldecode {

// What it returns holds until the next call.
class soft_input
{
public:
    explicit soft_input(const std::string& input_type)
        : kind_(choose<kind>("input_type", input_type,
                             {{"float", kind::floats},
                              {"int8", kind::signed_bytes},
                              {"uint8", kind::unsigned_bytes}}))
    {
    }

    bool holds_bytes() const { return kind_ != kind::floats; }

    gr::io_signature::sptr signature() const
    {
        return gr::io_signature::make(1, 1, holds_bytes() ? 1 : sizeof(float));
    }

    // Only where it holds bytes.
    const std::int8_t* bytes(const void* input, int first, int count)
    {
        const auto* const values = static_cast<const std::int8_t*>(input) + first;
        if (kind_ == kind::signed_bytes)
            return values;
        bytes_.resize(count);
        std::transform(values, values + count, bytes_.begin(),
                       [](std::int8_t value) { return static_cast<std::int8_t>(value ^ -128); });
        return bytes_.data();
    }

private:
    enum class kind { floats, signed_bytes, unsigned_bytes };

    kind kind_;
    std::vector<std::int8_t> bytes_;
};

} // namespace gr::mldecode
