// SPDX-License-Identifier: GPL-3.0-or-later

// Finds likely codewords by meeting in the middle, after Valembois and Fossorier, "Box and Match
// Techniques Applied to Soft-Decision Decoding".
//
// The control band is the own bits of the few most reliable checks. A likely codeword contradicts
// few bits of the basis and the band, and those flips split into two halves that together satisfy
// the band's checks. So the likeliest halves go into boxes by their syndrome in the band, and only
// boxes that match are paired. That covers nearly the square of the patterns that it stores.
#pragma once

#include "block/list/best_words.h"

namespace gr::mldecode::block {

class box_and_match
{
public:
    // Work is counted in the time of one ordered-statistics candidate. This is for storing a half
    // and for its usual share of the pairs.
    static constexpr std::int64_t work_per_half = 100;
    // They take 40 bytes each.
    static constexpr std::int64_t most_halves = 1 << 21;

    box_and_match(const code_tables& code, const reliable_basis& basis, best_words& best);

    // Offers the codewords that two of the `count` likeliest halves make, and takes its work out of
    // `budget`, which must pay for that many.
    void run(int count, std::int64_t& budget);

private:
    // A key has a bit for each of the 64 most reliable checks, and the band's are the lowest.
    struct half {
        limb key;
        float metric;
        int index; // in links_
    };
    // A half is an earlier one and one more flip, which is more reliable than its others.
    struct link {
        int parent;
        int bit; // in ranks_
    };

    int check_in_key(int bit) const { return basis_.checks()[code_.checks - 1 - bit]; }
    limb key_of(int rank) const;
    void load_bits();
    void load_checks();
    float metric_holding(int count) const;
    void make_halves(std::size_t count);
    void fill_boxes();
    float metric_beyond_band(limb key) const;
    bool match(limb box, limb other_box, std::int64_t& budget);
    void offer(const half& first, const half& second);

    const code_tables& code_;
    const reliable_basis& basis_;
    best_words& best_;

    int band_ = 0;
    limb syndrome_ = 0;
    packed_bits band_ranks_{};
    // The bits of the basis and the band, the least reliable first.
    std::vector<int> ranks_;
    std::vector<float> metrics_;
    std::vector<limb> keys_;
    // For each byte of a key beyond the band, the metric of the checks that it fails.
    std::array<std::array<float, 256>, 8> byte_metrics_{};

    std::vector<half> halves_;
    std::vector<link> links_;
    std::vector<half> boxed_;
    std::vector<int> box_starts_;
};

} // namespace gr::mldecode::block
