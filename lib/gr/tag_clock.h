// SPDX-License-Identifier: GPL-3.0-or-later

// Tells the time of an input item from the rx_time tag before it.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>

#include <algorithm>
#include <deque>
#include <optional>
#include <utility>

namespace gr::mldecode {

class tag_clock
{
public:
    // Without `items_per_second`, the rx_rate tags tell it.
    explicit tag_clock(double items_per_second) : given_rate_(items_per_second) {}

    void reset() { *this = tag_clock(given_rate_); }

    // Takes the tags of the block's next `count` items, which begin `first` items into its buffer.
    void follow(gr::block& block, int first, int count, gr::logger& logger)
    {
        const std::uint64_t begin = block.nitems_read(0) + first;
        // GNU Radio counts anew after unlock(), and has dropped an unknown number of items.
        if (std::exchange(next_item_, begin + count) > begin && !marks_.empty())
            marks_.push_back({items_, {}});
        block.detail()->get_tags_in_range(tags_, 0, begin, begin + count, block.unique_id());
        std::stable_sort(tags_.begin(), tags_.end(), gr::tag_t::offset_compare);
        for (const gr::tag_t& tag : tags_) {
            const auto index = items_ + static_cast<std::int64_t>(tag.offset - begin);
            if (pmt::eqv(tag.key, rate_key_) &&
                (pmt::is_real(tag.value) || pmt::is_integer(tag.value)))
                tagged_rate_ = pmt::to_double(tag.value);
            else if (pmt::eqv(tag.key, time_key_))
                marks_.push_back({index, seconds_in(tag.value)});
        }
        items_ += count;
        // An interleaver holds a frame back for some million soft bits.
        constexpr std::int64_t remembered = 1 << 24;
        constexpr std::size_t most_marks = 1 << 16;
        while (marks_.size() > most_marks ||
               (marks_.size() > 1 && marks_[1].index < items_ - remembered))
            marks_.pop_front();
        if (!marks_.empty() && !(rate() > 0) && !std::exchange(has_warned_, true))
            logger.warn("the input has rx_time tags but no rx_rate, so frames get no time; set "
                        "symbol_rate");
    }

    // In seconds since 1970.
    std::optional<double> time_of(std::int64_t index) const
    {
        const auto later = std::partition_point(
            marks_.begin(), marks_.end(), [&](const mark& each) { return each.index <= index; });
        if (later == marks_.begin() || !(rate() > 0))
            return {};
        const auto& [from, seconds] = *(later - 1);
        if (!seconds)
            return {};
        return *seconds + static_cast<double>(index - from) / rate();
    }

private:
    struct mark {
        std::int64_t index;
        std::optional<double> seconds; // none if the tag is not whole seconds and a fraction
    };

    static std::optional<double> seconds_in(const pmt::pmt_t& value)
    {
        if (!pmt::is_tuple(value) || pmt::length(value) != 2)
            return {};
        const pmt::pmt_t whole = pmt::tuple_ref(value, 0);
        const pmt::pmt_t fraction = pmt::tuple_ref(value, 1);
        if (!pmt::is_real(fraction) || !(pmt::is_uint64(whole) || pmt::is_integer(whole)))
            return {};
        return pmt::to_double(fraction) + (pmt::is_uint64(whole)
                                               ? static_cast<double>(pmt::to_uint64(whole))
                                               : pmt::to_double(whole));
    }

    double rate() const { return given_rate_ > 0 ? given_rate_ : tagged_rate_; }

    pmt::pmt_t time_key_ = pmt::intern("rx_time"), rate_key_ = pmt::intern("rx_rate");
    double given_rate_, tagged_rate_ = 0;
    std::int64_t items_ = 0;
    std::uint64_t next_item_ = 0; // as GNU Radio counts
    std::deque<mark> marks_;
    std::vector<gr::tag_t> tags_;
    bool has_warned_ = false;
};

} // namespace gr::mldecode
