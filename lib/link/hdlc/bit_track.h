// SPDX-License-Identifier: GPL-3.0-or-later

// The hard decisions of a stream, with the line code undone, 64 to a word.
#pragma once

#include "link/signal/line_code.h"
#include "soft/soft_pointer.h"

namespace gr::mldecode::link {

class bit_track
{
public:
    explicit bit_track(const line_code& line);

    // Forgets all. The next bit has this index in the stream.
    void restart_at(std::int64_t index);
    // `count` is a multiple of 64.
    void append(soft_pointer soft, std::size_t count);
    void forget_before(std::int64_t index);
    // Becomes a copy of these bits of another track.
    void copy(const bit_track& other, std::int64_t first, std::int64_t end);

    std::int64_t end() const { return first_ + 64 * static_cast<std::int64_t>(words_.size()); }

    // The 64 bits from this one on, the first of them lowest. Those that it does not hold are zero.
    std::uint64_t at(std::int64_t index) const
    {
        const std::int64_t place = index - first_;
        const auto word = [&](std::int64_t which) {
            return static_cast<std::size_t>(which) < words_.size() ? words_[which] : 0;
        };
        const int shift = place & 63;
        return word(place >> 6) >> shift | word((place >> 6) + 1) << 1 << (63 - shift);
    }

    // The bits that a wrong line bit changes, from its own on.
    std::uint64_t taps() const { return taps_; }
    // The track must hold this line bit, and 64 behind it.
    void flip_line_bit(std::int64_t index);

private:
    std::uint64_t taps_ = 0, inversion_;
    std::int64_t first_ = 0;
    std::vector<std::uint64_t> words_;
    std::uint64_t latest_line_word_ = 0;
};

} // namespace gr::mldecode::link
