// SPDX-License-Identifier: GPL-3.0-or-later

// Finds where the bursts of a stream end, from its length tags and end tags.
#pragma once

#include <gnuradio/mldecode/conv_blocks.h>

#include <optional>

namespace gr::mldecode {

class burst_cutter
{
public:
    explicit burst_cutter(const conv_burst_tags& keys)
        : length_key_(keys.length.empty() ? pmt::PMT_NIL : pmt::intern(keys.length)),
          end_key_(keys.end.empty() ? pmt::PMT_NIL : pmt::intern(keys.end))
    {
    }

    bool is_length_tag(const gr::tag_t& tag) const
    {
        return pmt::is_symbol(length_key_) && pmt::eq(tag.key, length_key_);
    }

    // Nothing unless it is a length tag that holds a length.
    std::optional<std::int64_t> length_in(const gr::tag_t& tag) const
    {
        constexpr std::uint64_t longest = std::uint64_t{1} << 56;
        const bool is_count = pmt::is_uint64(tag.value) ||
                              (pmt::is_integer(tag.value) && pmt::to_long(tag.value) > 0);
        if (!is_length_tag(tag) || !is_count || pmt::to_uint64(tag.value) - 1 >= longest)
            return std::nullopt;
        return static_cast<std::int64_t>(pmt::to_uint64(tag.value));
    }

    // Of the next `count` items, which follow `taken` of their burst and carry `tags`: after how
    // many the burst ends, if it does. Offsets count from the burst's first item.
    std::optional<std::int64_t> end_within(const std::vector<gr::tag_t>& tags, std::int64_t taken,
                                           std::int64_t count)
    {
        std::int64_t end = taken + count + 1;
        for (const gr::tag_t& tag : tags) {
            const auto place = static_cast<std::int64_t>(tag.offset);
            if (const auto length = length_in(tag); length && place == 0)
                promised_ = length;
            else if (length)
                end = std::min(end, place);
            if (pmt::is_symbol(end_key_) && pmt::eq(tag.key, end_key_) &&
                !pmt::eq(tag.value, pmt::PMT_F))
                end = std::min(end, place + 1);
        }
        end = std::min(end, promised_.value_or(end));
        return end <= taken + count ? std::optional(end - taken) : std::nullopt;
    }

    // Returns the length that the burst's tag promised.
    std::optional<std::int64_t> end_burst() { return std::exchange(promised_, std::nullopt); }

private:
    pmt::pmt_t length_key_;
    pmt::pmt_t end_key_;
    std::optional<std::int64_t> promised_;
};

} // namespace gr::mldecode
