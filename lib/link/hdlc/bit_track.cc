// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/hdlc/bit_track.h"

#include "soft/hard_decisions.h"

namespace gr::mldecode::link {

bit_track::bit_track(const line_code& line) : inversion_(line.inverts() ? ~std::uint64_t{0} : 0)
{
    for (const int delay : line.delays())
        taps_ |= std::uint64_t{1} << delay;
}

void bit_track::restart_at(std::int64_t index)
{
    first_ = index;
    words_.clear();
    latest_line_word_ = 0;
}

void bit_track::append(soft_pointer soft, std::size_t count)
{
    const std::size_t held = words_.size();
    words_.resize(held + count / 64);
    pack_hard_decisions(soft, count, &words_[held]);
    for (std::size_t i = held; i < words_.size(); ++i) {
        const std::uint64_t line = words_[i];
        words_[i] ^= inversion_;
        for (std::uint64_t taps = taps_ & (taps_ - 1); taps != 0; taps &= taps - 1) {
            const int delay = __builtin_ctzll(taps);
            words_[i] ^= line << delay | latest_line_word_ >> (64 - delay);
        }
        latest_line_word_ = line;
    }
}

// They go once they are over half of the words, so that moving the rest takes linear time.
void bit_track::forget_before(std::int64_t index)
{
    const std::int64_t unneeded = (std::min(index, end()) - first_) / 64;
    if (2 * unneeded <= static_cast<std::int64_t>(words_.size()))
        return;
    words_.erase(words_.begin(), words_.begin() + unneeded);
    first_ += 64 * unneeded;
}

void bit_track::copy(const bit_track& other, std::int64_t first, std::int64_t end)
{
    restart_at(first);
    for (; first < end; first += 64)
        words_.push_back(other.at(first));
}

void bit_track::flip_line_bit(std::int64_t index)
{
    const std::int64_t place = index - first_;
    const int shift = place & 63;
    words_[place >> 6] ^= taps_ << shift;
    words_[(place >> 6) + 1] ^= taps_ >> 1 >> (63 - shift);
}

} // namespace gr::mldecode::link
