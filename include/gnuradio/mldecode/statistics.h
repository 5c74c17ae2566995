// SPDX-License-Identifier: GPL-3.0-or-later

// What a decoding block tells about itself.
#pragma once

#include <map>
#include <string>

namespace gr::mldecode {

// Figures by name, such as "work_per_item". A block's "stats" port sends the same as a dictionary,
// up to ten times a second. Counts are those of the run. Ratios cover the run in stats(), and the
// time since the last report on the port.
using statistics = std::map<std::string, double>;

} // namespace gr::mldecode
