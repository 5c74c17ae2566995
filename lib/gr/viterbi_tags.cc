// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/viterbi_tags.h"

#include <algorithm>
#include <utility>

namespace gr::mldecode {

viterbi_tags::viterbi_tags(conv_code code, const conv_options& options)
    : code_(std::move(code)), sync_(options.sync)
{
}

void viterbi_tags::note(const std::vector<conv_change>& changes)
{
    changes_.insert(changes_.end(), changes.begin(), changes.end());
}

std::vector<gr::tag_t> viterbi_tags::take(std::int64_t first, std::int64_t end,
                                          std::int64_t burst_start, bool is_over,
                                          const pmt::pmt_t& source)
{
    std::vector<gr::tag_t> tags;
    const std::int64_t last = is_over ? end - 1 : end;
    // Each tag moves by the offset that holds at its bit.
    for (std::int64_t earliest = first;; changes_.pop_front()) {
        const bool changes = !changes_.empty() && changes_.front().bit < end;
        const std::int64_t until = changes ? changes_.front().bit : end;
        for (; !carried_.empty() && earliest < until; carried_.pop_front()) {
            const std::int64_t place = static_cast<std::int64_t>(carried_.front().offset) - offset_;
            const std::int64_t bit = std::max(
                earliest,
                std::min(last, burst_start + code_.steps_in(std::max<std::int64_t>(place, 0))));
            if (bit >= until)
                break;
            tags.push_back(carried_.front());
            tags.back().offset = bit;
        }
        if (!changes)
            return tags;
        earliest = until;
        offset_ = changes_.front().offset;
        announce(changes_.front(), source, tags);
    }
}

void viterbi_tags::postpone()
{
    for (gr::tag_t& tag : carried_)
        tag.offset = 0;
}

void viterbi_tags::announce(const conv_change& change, const pmt::pmt_t& source,
                            std::vector<gr::tag_t>& tags)
{
    const auto add = [&](const char* key, pmt::pmt_t value) {
        gr::tag_t& tag = tags.emplace_back();
        tag.offset = change.bit;
        tag.key = pmt::intern(key);
        tag.value = std::move(value);
        tag.srcid = source;
    };
    if (std::exchange(told_locked_, change.locked) != change.locked) {
        add("locked", pmt::from_bool(change.locked));
        add("esn0", pmt::from_double(change.esn0));
    }
    if (!sync_ || !change.locked)
        return;
    if (std::exchange(told_offset_, change.offset) != change.offset)
        add("symbol_offset", pmt::from_long(change.offset));
    if (std::exchange(told_arrangement_, change.arrangement) != change.arrangement)
        add("arrangement", pmt::intern(change.arrangement));
}

} // namespace gr::mldecode
