// SPDX-License-Identifier: GPL-3.0-or-later

#include "common/error_patterns.h"

#include <algorithm>

namespace gr::mldecode {

error_patterns::error_patterns(std::vector<doubtful_bit> bits, std::size_t most)
    : bits_(std::move(bits))
{
    const auto end = bits_.begin() + static_cast<std::ptrdiff_t>(std::min(most, bits_.size()));
    std::partial_sort(bits_.begin(), end, bits_.end(), [](const auto& a, const auto& b) {
        return std::pair(a.log_odds, a.place) < std::pair(b.log_odds, b.place);
    });
    bits_.erase(end, bits_.end());
}

void error_patterns::propose(int rest, int last)
{
    if (rest < 0 || last == static_cast<int>(bits_.size()))
        return;
    const pattern made{patterns_[rest].log_odds + bits_[last].log_odds,
                       patterns_[rest].syndrome ^ bits_[last].syndrome, last, rest};
    waiting_.emplace(made.log_odds, static_cast<int>(patterns_.size()));
    patterns_.push_back(made);
}

bool error_patterns::advance()
{
    const pattern latest = patterns_[current_];
    propose(current_, latest.last + 1);
    propose(latest.rest, latest.last + 1);
    if (waiting_.empty())
        return false;
    current_ = waiting_.top().second;
    waiting_.pop();
    return true;
}

std::vector<int> error_patterns::places(int id) const
{
    std::vector<int> found;
    for (int each = id; each > 0; each = patterns_[each].rest)
        found.push_back(bits_[patterns_[each].last].place);
    return found;
}

} // namespace gr::mldecode
