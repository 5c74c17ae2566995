// SPDX-License-Identifier: GPL-3.0-or-later

// Puts a Viterbi block's tags on its output: those that it was given, and those of lock and sync.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mldecode/conv_decoder.h>

#include <deque>

namespace gr::mldecode {

class viterbi_tags
{
public:
    viterbi_tags(conv_code code, const conv_options& options);

    // Its offset counts soft bits from the first of the burst, and it is the latest so far.
    void carry(const gr::tag_t& tag) { carried_.push_back(tag); }
    void note(const std::vector<conv_change>& changes);

    // Returns the tags of the bits from `first` to `end`, with those bits' numbers as offsets. The
    // burst began at bit `burst_start`. If it `is_over` there, its last bit takes what is left.
    std::vector<gr::tag_t> take(std::int64_t first, std::int64_t end, std::int64_t burst_start,
                                bool is_over, const pmt::pmt_t& source);

    // A burst gave no bit, so its tags go to the next.
    void postpone();

private:
    void announce(const conv_change& change, const pmt::pmt_t& source,
                  std::vector<gr::tag_t>& tags);

    conv_code code_;
    bool sync_;
    std::deque<gr::tag_t> carried_;
    std::deque<conv_change> changes_;
    int offset_ = 0;
    // What the tags have told so far.
    bool told_locked_ = false;
    int told_offset_ = -1;
    std::string told_arrangement_ = "I";
};

} // namespace gr::mldecode
