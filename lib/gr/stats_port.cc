// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/stats_port.h"

namespace gr::mldecode {

statistics figures_since(const figures& before, const figures& now)
{
    statistics result;
    for (std::size_t i = 0; i < now.size(); ++i) {
        const auto& [name, count, per] = now[i];
        const figure old = before.empty() ? figure(name, 0) : before[i];
        const auto whole = static_cast<double>(per.value_or(0) - old.per.value_or(0));
        result[name] = !per ? count : whole > 0 ? (count - old.count) / whole : 0;
    }
    return result;
}

const pmt::pmt_t& stats_port::name()
{
    static const pmt::pmt_t port = pmt::intern("stats");
    return port;
}

void stats_port::publish(gr::basic_block& block, figures now)
{
    bool changed = false;
    for (std::size_t i = 0; i < now.size(); ++i)
        changed |= now[i].count != (reported_.empty() ? 0 : reported_[i].count);
    if (!changed)
        return;
    pmt::pmt_t report = pmt::make_dict();
    for (const auto& [key, value] : figures_since(reported_, now))
        report = pmt::dict_add(report, pmt::intern(key), pmt::from_double(value));
    block.message_port_pub(name(), report);
    reported_ = std::move(now);
    next_report_ = std::chrono::steady_clock::now() + std::chrono::milliseconds(100);
}

} // namespace gr::mldecode
