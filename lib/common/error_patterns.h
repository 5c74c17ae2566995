// SPDX-License-Identifier: GPL-3.0-or-later

// Sets of wrong hard decisions, the likeliest first (Greenberger, "Approximate Maximum Likelihood
// Decoding of Block Codes").
//
// With the bits in order of reliability, each pattern has two successors, neither likelier than
// itself: one adds the bit after its last, and the other moves its last bit on by one.
#pragma once

#include <cstdint>
#include <queue>
#include <vector>

namespace gr::mldecode {

struct doubtful_bit {
    int place;
    double log_odds;        // against its being wrong
    std::uint64_t syndrome; // what flipping it adds to a CRC's
};

class error_patterns
{
public:
    // No more than `most` patterns will be asked for.
    error_patterns(std::vector<doubtful_bit> bits, std::size_t most);

    // Moves on from the empty pattern, or from the latest. False when none is left.
    bool advance();

    // Against this pattern, beside the empty one.
    double log_odds() const { return patterns_[current_].log_odds; }
    std::uint64_t syndrome() const { return patterns_[current_].syndrome; }
    // It stays valid for places(). The empty pattern's is 0.
    int id() const { return current_; }
    std::vector<int> places(int id) const;

private:
    struct pattern {
        double log_odds;
        std::uint64_t syndrome;
        int last; // its most reliable bit
        int rest; // the pattern without that
    };
    using entry = std::pair<double, int>;

    void propose(int rest, int last);

    std::vector<doubtful_bit> bits_;
    std::vector<pattern> patterns_{{0, 0, -1, -1}};
    std::priority_queue<entry, std::vector<entry>, std::greater<>> waiting_;
    int current_ = 0;
};

} // namespace gr::mldecode
