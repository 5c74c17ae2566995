// SPDX-License-Identifier: GPL-3.0-or-later

// The "stats" message port of a decoding block.
#pragma once

#include <gnuradio/basic_block.h>
#include <gnuradio/mldecode/statistics.h>

#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

namespace gr::mldecode {

// A count over the run so far, or with `per` the ratio of two such counts.
struct figure {
    template <class Count>
    figure(const char* name, Count count, std::optional<std::int64_t> per = {})
        : name(name), count(static_cast<double>(count)), per(per)
    {
    }

    const char* name;
    double count;
    std::optional<std::int64_t> per;
};

using figures = std::vector<figure>;

// The counts as they are `now`, and the ratios since `before`, which is empty for the whole run.
statistics figures_since(const figures& before, const figures& now);

// After months, a ratio over the whole run would hardly move, so a report has the latest ones.
class stats_port
{
public:
    static const pmt::pmt_t& name();

    // True before the first report, and then a tenth of a second after the last one.
    bool due() const { return std::chrono::steady_clock::now() >= next_report_; }

    // Does nothing if no count has changed.
    void publish(gr::basic_block& block, figures now);

private:
    std::chrono::steady_clock::time_point next_report_;
    figures reported_;
};

} // namespace gr::mldecode
