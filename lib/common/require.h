// SPDX-License-Identifier: GPL-3.0-or-later

// Refuses a bad argument with std::invalid_argument.
#pragma once

#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

namespace gr::mldecode {

inline void require(bool holds, const std::string& otherwise)
{
    if (!holds)
        throw std::invalid_argument(otherwise);
}

// Apart from require(), so that a hot loop inlines only the test.
template <class Value>
[[noreturn]] void refuse(std::string_view rule, Value value)
{
    std::ostringstream message;
    message << rule << ", not " << value;
    throw std::invalid_argument(message.str());
}

template <class Value>
inline void require(bool holds, std::string_view rule, Value value)
{
    if (!holds)
        refuse(rule, value);
}

} // namespace gr::mldecode
