// SPDX-License-Identifier: GPL-3.0-or-later

// Chooses the physical layer for a transmission, and brings it to the sample rate.

#include <gnuradio/mldecode/ieee80211b.h>
#include <gnuradio/mldecode/wifi.h>

#include "common/require.h"
#include "wifi/channel/channel.h"
#include "wifi/dsss/signal/plcp.h"
#include "wifi/ofdm/ofdm.h"

#include <algorithm>

namespace gr::mldecode {
namespace {

using namespace wifi;

constexpr std::array<double, 4> dsss_rates{1, 2, 5.5, 11};
constexpr std::array<double, 8> ofdm_rates{6, 9, 12, 18, 24, 36, 48, 54};

samples resampled(samples row, double from, double to)
{
    if (from == to)
        return row;
    resampler filter(from, to);
    samples out;
    filter.push(row.data(), row.size(), out);
    filter.finish(out);
    return out;
}

} // namespace

std::vector<samples> wifi_waveform(std::vector<std::vector<std::uint8_t>> mpdus, double sample_rate,
                                   const wifi_transmitter_options& options)
{
    check_sample_rate(sample_rate);
    require(!options.rate || !options.mcs, "give rate or mcs, but not both");
    require(options.mcs || (mpdus.size() == 1 && !options.aggregate && !options.short_guard),
            "an A-MPDU and the short guard interval belong to 802.11n, so they need an mcs");
    if (options.append_fcs)
        std::for_each(mpdus.begin(), mpdus.end(), append_fcs);

    const double rate = options.rate.value_or(ofdm_rates[0]);
    if (std::count(dsss_rates.begin(), dsss_rates.end(), rate) > 0) {
        const double shaped_at = std::min(sample_rate, 4 * chip_rate);
        return {resampled(ieee80211b_waveform(mpdus[0], shaped_at, {rate, options.preamble}),
                          shaped_at, sample_rate)};
    }
    require(std::count(ofdm_rates.begin(), ofdm_rates.end(), rate) > 0,
            "rate must be 1, 2, 5.5, 11, 6, 9, 12, 18, 24, 36, 48 or 54 (Mb/s)", rate);
    require(options.preamble == "long", "only 802.11b has a choice of preamble");
    require(sample_rate >= least_ofdm_rate,
            "802.11a, g and n need at least 18e6 samples per second", sample_rate);
    std::vector<samples> rows =
        ofdm::waveform(mpdus, {options.mcs ? std::nullopt : std::optional(rate), options.mcs,
                               options.short_guard, options.aggregate});
    for (samples& row : rows)
        row = resampled(std::move(row), ofdm::sample_rate, sample_rate);
    return rows;
}

} // namespace gr::mldecode
