// SPDX-License-Identifier: GPL-3.0-or-later

// Numbers as error messages quote them.
#pragma once

#include <sstream>
#include <string>

namespace gr::mldecode {

inline std::string text(double number)
{
    std::ostringstream stream;
    stream.precision(10);
    stream << number;
    return stream.str();
}

} // namespace gr::mldecode
