// SPDX-License-Identifier: GPL-3.0-or-later

// From a marker and one of its headers to a frame: plainly, and if that fails, by the search.
#pragma once

#include "link/packets/header_reader.h"
#include "link/search/block_search.h"
#include "link/signal/roles.h"

#include <map>

namespace gr::mldecode::link {

class packet_reader
{
public:
    packet_reader(link_description link, std::int64_t max_work);

    // `header` is a place in the link's list.
    const block_format& format_of(int header);
    // Of a packet, and the soft bits that read() needs on either side.
    int length_of(int header) { return layout_.length(format_of(header)); }
    static constexpr int reach_before = 192;
    static constexpr int reach_after = 16;

    // A frame that has failed comes back only if it is surely there.
    std::optional<link_frame> read(const soft_store& store, const sighting& seen, int header,
                                   findings& found);
    void restart()
    {
        searches_ = search_allowance(searches_for_each_frame);
        history_ = {};
    }

private:
    // Enough for each header that is tried.
    static constexpr int searches_for_each_frame = 5;

    struct attempt {
        const sighting& seen;
        const link_header& header;
        const block_format& format;
        bool is_first_choice;
        inner_decoder& decoder;
    };

    void load(const soft_store& store, const attempt& now, float offset);
    float clear_offset(const soft_store& store, const attempt& now);
    std::optional<bytes> read_plainly(const attempt& now);
    bool is_genuine(const attempt& now, const bytes& block, bool was_searched) const;
    bool is_idle(const attempt& now, const bytes& sent) const;
    bool may_have_other_length(const attempt& now, const bytes& block, bool is_doubted) const;
    void pin_padding(const block_format& format);
    double esn0(const attempt& now) const;

    link_description link_;
    packet_layout layout_;
    line_code line_;
    std::vector<link_header> headers_;
    std::int64_t max_work_;
    std::map<std::tuple<int, int, bool, bool>, block_format> formats_;
    inner_decoder coded_, uncoded_;
    search_allowance searches_{searches_for_each_frame};

    search_history history_;

    received_block frame_;
    std::vector<float> soft_, data_;
};

} // namespace gr::mldecode::link
