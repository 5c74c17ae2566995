// SPDX-License-Identifier: GPL-3.0-or-later

// Tries the likeliest error patterns between two flags against the CRC.
//
// A wrong bit can make or destroy a flag or a stuffed bit. So a frame may begin or end where one
// weak bit would make a flag, it may span delimiters, and each trial undoes the stuffing anew.
#pragma once

#include "link/hdlc/segments.h"
#include "link/signal/crc_risk.h"

#include <deque>
#include <optional>

namespace gr::mldecode::link {

struct rescued_frame {
    bytes data; // with its CRC
    std::int64_t first, end;
    int corrected;
};

class hdlc_search
{
public:
    // A shorter frame is not worth its risk, since noise is full of them. It is AX.25's shortest.
    static constexpr int shortest_frame = 17 * 8;
    // A frame is found once so many bits have followed it.
    static constexpr int lag = 64;

    // `sliced` holds the plain hard decisions. `longest_frame` is in bits.
    hdlc_search(const line_code& line, const frame_check& crc, const bit_track& sliced,
                std::int64_t longest_frame, std::int64_t max_work);

    // With the segment_scanner's evidence for the stream before.
    void restart_at(std::int64_t index, float evidence);
    std::int64_t end() const { return track_.end(); }

    // Continues with these log-likelihood ratios, whose count is a multiple of 64.
    std::vector<rescued_frame> push(const float* ratios, int count, std::int64_t& trials);

    // A frame was found in these bits, and none is sought that overlaps them.
    void exclude(std::int64_t first, std::int64_t end);
    void forget_before(std::int64_t index);
    void clear();

private:
    struct weak_bit {
        std::int64_t index;
        float log_odds;
        float log_right; // of the probability that it is right
    };
    struct boundary {
        std::int64_t first;               // of its last eight bits
        std::optional<std::int64_t> flip; // the line bit that makes it, unless it is a delimiter
        bool is_flag;
        bool follows_flag;
        // Against its being the start or the end of a frame.
        float odds_against_opening, odds_against_closing;
        float evidence;
    };
    using weak_bits = std::deque<weak_bit>::const_iterator;

    weak_bits weak_from(std::int64_t index) const;
    boundary boundary_of(const segment& ended) const;
    void add_near_flags(std::int64_t until, std::vector<boundary>& found) const;
    bool fades_at(std::int64_t index, int direction) const;
    float odds_of_error(std::int64_t first) const;
    bool is_excluded(std::int64_t first, std::int64_t end) const;
    std::optional<rescued_frame> close(const boundary& closing, std::int64_t& trials);
    std::optional<rescued_frame> search(const boundary& opening, const boundary& closing,
                                        std::int64_t& trials);
    int bytes_changed(std::int64_t first, std::int64_t end) const;

    line_code line_;
    const frame_check& crc_;
    const bit_track& sliced_;
    std::int64_t longest_frame_, max_work_;

    bit_track track_, trial_;
    segment_scanner scanner_;
    std::int64_t searched_until_ = 0;
    std::deque<weak_bit> weak_;
    std::vector<float> magnitudes_; // the latest
    std::deque<boundary> openings_;
    std::deque<std::pair<std::int64_t, std::int64_t>> excluded_;
    bool has_lone_flags_ = false; // between the latest frames
    search_history history_;
    bytes frame_;
};

} // namespace gr::mldecode::link
