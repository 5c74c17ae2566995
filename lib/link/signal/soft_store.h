// SPDX-License-Identifier: GPL-3.0-or-later

// The soft bits that are still needed, and how a frame lies among them.
#pragma once

#include "link/signal/block_format.h"
#include "soft/iq_mapping.h"
#include "soft/level.h"
#include "soft/soft_buffer.h"

namespace gr::mldecode::link {

// Counted from the sync word, code bit i is the soft bit start + i, and `shift` further for an odd
// i. With the two signs, that covers each rotation and mirror image of QPSK, and OQPSK's stagger.
struct placement {
    std::int64_t start = 0;
    int shift = 0;
    std::array<float, 2> signs{1, 1}; // for even and odd code bits
    int phase = 0;                    // the sync word's step in the puncturing period
    int previous = 0;                 // the line bit before the sync word, if that matters
    float offset = 0;                 // is taken off each soft bit, but for silence

    std::int64_t position() const
    {
        return std::max<std::int64_t>(start + std::min(shift + 1, 0), 0);
    }
    bool has_phase_of(const placement& other) const
    {
        return shift == other.shift && signs == other.signs && phase == other.phase &&
               previous == other.previous;
    }
    iq_mapping mapping_from(int code_bit) const
    {
        return iq_mapping{{0, shift}, signs}.from(code_bit);
    }
    // That of a frame which begins so many steps later.
    placement after(int steps, const inner_code& code) const;
};

// Limits finite soft bits to a few times the level of their piece.
void clip_spikes(float* soft, std::size_t count);
// Clips spikes, makes NaN zero and infinity large, and scales the mean magnitude to 1. Returns the
// gain.
float condition(float* soft, std::size_t count);
// It clips in pieces of this length, which is short enough to follow a burst's edge.
constexpr int clipped_together = 256;

class soft_store : public soft_buffer
{
public:
    soft_store() = default;
    // For a link that sends the code bits of each puncturing period in this `order`, if any.
    soft_store(const inner_code& code, const std::vector<int>& order);

    // A frame's code bits from `first` on, at their own gain. Beyond the stream's ends they are
    // erased.
    void copy(const placement& where, int first, int count, float* out) const;

    // The same without a copy, if they lie there in order, and differ at most by one sign.
    std::optional<soft_pointer> in_place(const placement& where, int first, int count) const;

    // As copy(), but conditioned.
    void read(const placement& where, int first, int count, std::vector<float>& out) const;

    // As copy(), but in the order in which they were sent.
    void copy_as_sent(const placement& where, int first, int count, float* out) const;

private:
    std::vector<int> sent_at_;     // for each code bit of a period
    std::vector<int> sent_before_; // for each step of one
};

// The stream as the sync word search takes it: clipped, and in whole numbers of any scale.
class rounded_reader
{
public:
    void read(const soft_store& store, std::int64_t first, int count, std::int16_t* values);

private:
    std::vector<float> padded_;
    std::vector<soft_level> levels_;
};

} // namespace gr::mldecode::link
