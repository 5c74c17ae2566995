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

template <class Value>
void require(bool holds, std::string_view rule, Value value)
{
    if (holds)
        return;
    std::ostringstream message;
    message << rule << ", not " << value;
    throw std::invalid_argument(message.str());
}

} // namespace gr::mldecode
