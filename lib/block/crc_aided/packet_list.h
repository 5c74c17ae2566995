// SPDX-License-Identifier: GPL-3.0-or-later

// The most likely packets of several codewords, from the list of each word.
//
// The words are independent, so this is list Viterbi decoding on a trellis of one state. A packet
// is held as its few changes to the most likely one, and metrics and CRC syndromes are relative to
// that one's.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace gr::mldecode::block {

// Another word in place of the most likely one.
struct word_change {
    double metric;
    std::uint64_t syndrome;
    std::size_t first_bit; // in the packet
    std::vector<std::uint8_t> bits;
};

class packet_list
{
public:
    explicit packet_list(std::size_t size) : size_(size), packets_(1) {}

    // Takes the changes that one more word allows, the most likely first.
    void add_word(const std::vector<word_change>& changes);

    // Changes `bits` from the most likely packet to the first with this syndrome, and returns its
    // rank, if the list has one.
    std::optional<std::int64_t> apply_first_with(std::uint64_t syndrome, std::uint8_t* bits) const;

private:
    struct history {
        word_change change;
        std::shared_ptr<const history> earlier;
    };
    struct packet {
        double metric = 0;
        std::uint64_t syndrome = 0;
        std::shared_ptr<const history> changes;
    };

    std::size_t size_;
    std::vector<packet> packets_; // the most likely first
};

} // namespace gr::mldecode::block
