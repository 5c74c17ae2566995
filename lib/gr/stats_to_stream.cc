// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/stats_port.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/mldecode/stats_to_stream.h>

#include <limits>
#include <set>
#include <stdexcept>

namespace gr::mldecode {
namespace {

statistics numbers_in(const pmt::pmt_t& report)
{
    statistics numbers;
    for (pmt::pmt_t rest = report; pmt::is_pair(rest); rest = pmt::cdr(rest)) {
        const pmt::pmt_t entry = pmt::car(rest);
        if (pmt::is_pair(entry) && pmt::is_symbol(pmt::car(entry)) &&
            (pmt::is_real(pmt::cdr(entry)) || pmt::is_integer(pmt::cdr(entry))))
            numbers[pmt::symbol_to_string(pmt::car(entry))] = pmt::to_double(pmt::cdr(entry));
    }
    return numbers;
}

class stats_to_stream_impl final : public stats_to_stream
{
public:
    stats_to_stream_impl(const std::vector<std::string>& names, int outputs)
        : gr::sync_block("stats_to_stream", gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(outputs, outputs, sizeof(float))),
          names_(names)
    {
        // It has no handler, which might not get the last report before the block is told to end.
        message_port_register_in(stats_port::name());
    }

    int work(int room, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        int made = 0;
        for (; made < room; ++made) {
            const pmt::pmt_t report = delete_head_nowait(stats_port::name());
            if (!report)
                break;
            const statistics numbers = numbers_in(report);
            for (std::size_t port = 0; port < outputs.size(); ++port)
                static_cast<float*>(outputs[port])[made] = pick(numbers, names_[port]);
        }
        return made;
    }

private:
    float pick(const statistics& numbers, const std::string& name)
    {
        if (const auto found = numbers.find(name); found != numbers.end())
            return static_cast<float>(found->second);
        if (missed_.insert(name).second) {
            std::string offered;
            for (const auto& entry : numbers)
                offered += (offered.empty() ? "" : ", ") + entry.first;
            d_logger->error("a report has no figure '{}'; it has {}", name,
                            offered.empty() ? "none, and is not from a stats port" : offered);
        }
        return std::numeric_limits<float>::quiet_NaN();
    }

    const std::vector<std::string> names_;
    std::set<std::string> missed_;
};

} // namespace

stats_to_stream::sptr stats_to_stream::make(const std::vector<std::string>& figures)
{
    if (figures.empty())
        throw std::invalid_argument("figures must name at least one, such as 'work_per_item'");
    return gnuradio::make_block_sptr<stats_to_stream_impl>(figures,
                                                           static_cast<int>(figures.size()));
}

} // namespace gr::mldecode
