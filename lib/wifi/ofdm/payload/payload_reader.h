// SPDX-License-Identifier: GPL-3.0-or-later

// The way in: reads the MPDUs of a PPDU. They depend on nothing but its samples and its header, so
// several readers can work side by side.
#pragma once

#include "wifi/ofdm/payload/demapper.h"
#include "wifi/ofdm/payload/pilot_tracker.h"
#include "wifi/ofdm/payload/psdu_decoder.h"
#include "wifi/ofdm/payload/refiner.h"
#include "wifi/ofdm/payload/training.h"

namespace gr::mldecode::ofdm {

struct payload {
    std::vector<subframe> subframes; // at least one
    bool cut_short = false;          // and then the last one is bad
    int delay = 0;                   // as in data_field
    std::int64_t work = 0;           // symbols demapped
    bool search_cut = false;
};

class payload_reader
{
public:
    // How far past a PPDU's end its windows may lie.
    static constexpr int reach = most_drift + most_delay;

    payload_reader(std::string algorithm, int list_size)
        : demapper_(std::move(algorithm)), decoder_(list_size)
    {
    }

    // Reads the symbols that begin before the sample `cut`.
    payload read(const sample_store& samples, const ppdu& header, std::int64_t cut,
                 bool may_search);

private:
    std::vector<subframe> decode(payload& result);
    bool is_worth_more_work(const payload& result);
    void mark_cut(payload& result) const;

    data_field field_;
    pilot_tracker tracker_;
    demapper demapper_;
    psdu_decoder decoder_;
    refiner refiner_;
};

} // namespace gr::mldecode::ofdm
