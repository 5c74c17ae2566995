// SPDX-License-Identifier: GPL-3.0-or-later

// The soft bits of a stream that are still needed. They stay bytes for as long as all of them are.
#pragma once

#include "soft/soft_pointer.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

namespace gr::mldecode {

class soft_buffer
{
public:
    void append(soft_pointer soft, std::size_t count)
    {
        if (!soft.holds_bytes()) {
            floats_.insert(floats_.end(), bytes_.begin(), bytes_.end());
            bytes_.clear();
            floats_.insert(floats_.end(), soft.floats(), soft.floats() + count);
        } else if (floats_.empty()) {
            bytes_.insert(bytes_.end(), soft.bytes(), soft.bytes() + count);
        } else {
            floats_.insert(floats_.end(), soft.bytes(), soft.bytes() + count);
        }
    }

    // Continues the stream, and calls advance() whenever more of it is held. needed() gives the
    // first index that is still needed. Input is copied, a `piece` at a time, only while that lies
    // in earlier input. After that, held() is the caller's memory.
    template <class Advance, class Needed>
    void feed(soft_pointer soft, std::size_t count, std::int64_t piece, const Advance& advance,
              const Needed& needed)
    {
        const soft_range input{soft, end(), end() + static_cast<std::int64_t>(count)};
        while (end() < input.end && needed() < input.first) {
            append(input.at(end()), std::min(piece, input.end - end()));
            advance();
            forget_before(needed());
        }
        if (end() == input.end)
            return;
        borrowed_ = {soft, input.first, end()};
        // Also after an exception, nothing may point to the caller's memory.
        const auto keep_the_rest = [&] {
            const soft_range rest = *std::exchange(borrowed_, std::nullopt);
            restart_at(std::clamp(needed(), rest.first, rest.end));
            append(rest.at(first_), rest.end - first_);
        };
        try {
            while (borrowed_->end < input.end) {
                borrowed_->end = std::min(borrowed_->end + longest_loan, input.end);
                advance();
            }
        } catch (...) {
            keep_the_rest();
            throw;
        }
        keep_the_rest();
    }

    // They go once they are over half of the buffer, so that moving the rest takes linear time.
    void forget_before(std::int64_t index)
    {
        const std::int64_t unneeded = std::min(index, end()) - first_;
        if (2 * unneeded <= end() - first_)
            return;
        if (floats_.empty())
            bytes_.erase(bytes_.begin(), bytes_.begin() + unneeded);
        else
            floats_.erase(floats_.begin(), floats_.begin() + unneeded);
        first_ += unneeded;
    }

    // Forgets all. The next soft bit has this index in the stream.
    void restart_at(std::int64_t index)
    {
        floats_.clear();
        bytes_.clear();
        first_ = index;
    }

    std::int64_t end() const
    {
        return borrowed_ ? borrowed_->end
                         : first_ + static_cast<std::int64_t>(floats_.size() + bytes_.size());
    }

    // It is valid until the buffer changes.
    soft_range held() const
    {
        if (borrowed_)
            return *borrowed_;
        return {floats_.empty() ? soft_pointer(bytes_.data()) : floats_.data(), first_, end()};
    }

private:
    // It bounds what an exception leaves to copy.
    static constexpr std::int64_t longest_loan = 1 << 22;

    std::optional<soft_range> borrowed_;
    std::vector<float> floats_;
    std::vector<std::int8_t> bytes_;
    std::int64_t first_ = 0;
};

} // namespace gr::mldecode
