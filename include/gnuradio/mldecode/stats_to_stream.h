// SPDX-License-Identifier: GPL-3.0-or-later

// The block that turns a decoder's reports into samples, for plots and files.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/sync_block.h>

#include <string>
#include <vector>

namespace gr::mldecode {

// Each report on the message port "stats" gives one float on each output: the figure of that name.
// A figure that a report lacks comes out as NaN, and is logged once.
class MLDECODE_API stats_to_stream : virtual public gr::sync_block
{
public:
    using sptr = std::shared_ptr<stats_to_stream>;

    static sptr make(const std::vector<std::string>& figures);
};

} // namespace gr::mldecode
