// SPDX-License-Identifier: GPL-3.0-or-later

// Tells the user once if max_work cuts short most words of a long block code.
#pragma once

#include <gnuradio/logger.h>
#include <gnuradio/mldecode/block_code_decoder.h>

namespace gr::mldecode {

class cut_short_watch
{
public:
    explicit cut_short_watch(int code_length) : is_over_(code_length <= longest_short_code) {}

    void look(const block_word_report& report, gr::logger& log)
    {
        ++words_;
        cut_short_ += report.cut_short;
        if (is_over_ || words_ < fewest_words || 2 * cut_short_ <= words_)
            return;
        is_over_ = true;
        log.warn("max_work cut short the search of most words, so they may be wrong; unless the "
                 "input is noise, this code needs a stronger signal or a larger max_work");
    }

private:
    // As in python/mldecode/_block/cut_short.py, which gives the reasons.
    static constexpr int longest_short_code = 128;
    static constexpr int fewest_words = 8;

    bool is_over_;
    std::int64_t words_ = 0;
    std::int64_t cut_short_ = 0;
};

} // namespace gr::mldecode
