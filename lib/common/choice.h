// SPDX-License-Identifier: GPL-3.0-or-later

// Turns the name of an option's value into the value.
#pragma once

#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace gr::mldecode {

// Throws std::invalid_argument, which names `option` and lists the choices, for an unknown name.
template <class Value>
Value choose(std::string_view option, std::string_view name,
             std::initializer_list<std::pair<std::string_view, Value>> choices)
{
    std::string known;
    for (const auto& [candidate, value] : choices) {
        if (candidate == name)
            return value;
        known += (known.empty() ? "'" : ", '") + std::string(candidate) + "'";
    }
    throw std::invalid_argument("unknown " + std::string(option) + " '" + std::string(name) +
                                "'; choose from " + known);
}

} // namespace gr::mldecode
