// SPDX-License-Identifier: GPL-3.0-or-later

// Cuts a bit stream at HDLC's delimiters, and takes the stuffed bits out of what lies between.
//
// A delimiter is six or more ones and the zero behind them. With just six it is a flag.
#pragma once

#include "link/hdlc/bit_track.h"

#include <algorithm>

namespace gr::mldecode::link {

// Each marks, in 64 bits with the first lowest, the last bit of every one that lies wholly in them.
inline std::uint64_t delimiters_in(std::uint64_t word)
{
    const std::uint64_t two = word & word << 1;
    return ~word & (two & two << 2 & two << 4) << 1;
}
inline std::uint64_t flags_in(std::uint64_t word)
{
    return delimiters_in(word) & ~word << 7;
}

inline bool is_flag_at(const bit_track& track, std::int64_t first)
{
    return (track.at(first) & 0xFF) == 0x7E;
}

// The bits between two delimiters. Flags may share a zero, and its size is then -1.
struct segment {
    std::int64_t size() const { return end - first; }
    // The first bit behind its delimiter.
    std::int64_t next() const { return end + 8; }

    std::int64_t first, end;
    bool opened_by_flag, closed_by_flag;
    // The log-likelihood ratio of HDLC against random bits, for the stream up to here.
    float evidence;
};

class segment_scanner
{
public:
    // No more than this is remembered, so that it fades within a thousand bits of noise.
    static constexpr float most_evidence = 20;

    void restart_at(std::int64_t index, float evidence = 0)
    {
        scanned_until_ = index;
        latest_ = {index - 8, index - 8, false, false, evidence};
    }

    // Where the segment begins that has not yet ended.
    std::int64_t open() const { return latest_.next(); }
    float evidence() const { return latest_.evidence; }
    void found_frame() { latest_.evidence = most_evidence; }

    // Calls visit(segment) for each one whose delimiter ends before `until`.
    template <class Visit>
    void scan(const bit_track& track, std::int64_t until, const Visit& visit)
    {
        while (scanned_until_ < until) {
            const std::int64_t count = std::min<std::int64_t>(until - scanned_until_, 56);
            const std::uint64_t ends = delimiters_in(track.at(scanned_until_ - 8)) >> 8;
            for (auto left = ends & ((std::uint64_t{1} << count) - 1); left != 0; left &= left - 1)
                visit(close(track, scanned_until_ + __builtin_ctzll(left) - 7));
            scanned_until_ += count;
        }
    }

private:
    segment close(const bit_track& track, std::int64_t end);

    std::int64_t scanned_until_ = 0;
    segment latest_{-8, -8, false, false, 0};
};

// Writes the whole bytes of bits [first, end). True if no bit is left over, and no delimiter lies
// among them.
bool unstuff(const bit_track& track, std::int64_t first, std::int64_t end, bytes& frame);

// The same for the first frame between flags in a block of bytes.
bool unstuff_block(const bytes& block, bool low_bit_first, bytes& frame);

} // namespace gr::mldecode::link
