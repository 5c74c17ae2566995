// Trials on one Reed-Solomon word: as it is; with its least reliable bytes erased (GMD decoding);
// and then (stochastic Chase decoding) with random sets of competing paths, each drawn about as
// often as it is right.
#pragma once

#include "reed_solomon/search_budget.h"
#include "reed_solomon/soft_words.h"

#include <random>

namespace gr::mldecode {

template <class Code>
class chase_search
{
public:
    chase_search(const Code& code, const soft_words& soft, int word);

    int word() const { return word_; }

    // Goes on for up to this many trials. On success, writes the word's bytes of `block`.
    bool run(std::int64_t trials, search_budget& budget, std::vector<std::uint8_t>& block);

private:
    struct choice {
        const competing_path* path;
        typename Code::syndrome syndrome;
        std::uint32_t odds; // of being drawn, in 2^31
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
    std::minstd_rand random_;

    std::vector<int> by_reliability_;
    std::vector<choice> choices_;

    // The trial at hand.
    std::vector<int> erased_;
    std::vector<const choice*> drawn_;
    std::vector<byte_correction> found_;
};

} // namespace gr::mldecode
