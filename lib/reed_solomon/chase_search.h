// SPDX-License-Identifier: GPL-3.0-or-later

// Trials on one Reed-Solomon word: as it is; with its least reliable bytes erased (GMD decoding);
// and then (stochastic Chase decoding) with random sets of competing paths, each drawn about as
// often as it is right.
#pragma once

#include "reed_solomon/search_budget.h"
#include "reed_solomon/soft_words.h"

namespace gr::mldecode {

// Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators". Unlike the standard
// library's generators of 64 bits, it takes no time to seed.
class split_mix
{
public:
    std::uint64_t operator()()
    {
        std::uint64_t mixed = state_ += 0x9E3779B97F4A7C15;
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB;
        return mixed ^ mixed >> 31;
    }

private:
    std::uint64_t state_ = 0;
};

template <class Code>
class chase_search
{
public:
    chase_search(const Code& code, const soft_words& soft, int word);

    int word() const { return word_; }
    std::int64_t tried() const { return tried_; }
    // The first trials, which draw no path.
    std::int64_t erasure_trials() const;

    // Goes on for up to this many trials. On success, writes the word's bytes of `block`.
    bool run(std::int64_t trials, search_budget& budget, std::vector<std::uint8_t>& block);

private:
    struct choice {
        const competing_path* path;
        typename Code::syndrome syndrome;
        std::uint32_t odds; // of being drawn, in 2^16
    };

    void prepare();
    void draw();
    bool is_believable(double risk) const;
    std::array<float, 256> metrics_at(int place) const;
    void write(std::vector<std::uint8_t>& block) const;

    const Code& code_;
    const soft_words& soft_;
    int word_;
    typename Code::syndrome syndrome_;
    std::int64_t tried_ = 0;
    split_mix random_;

    std::vector<int> by_reliability_;
    std::vector<choice> choices_;

    // The trial at hand.
    std::vector<int> erased_;
    std::vector<const choice*> drawn_;
    std::vector<byte_correction> found_;
};

} // namespace gr::mldecode
