// Trials on one Reed-Solomon word: as it is; with its least reliable bytes erased (GMD decoding);
// and then (stochastic Chase decoding) with random sets of competing paths, each drawn about as
// often as it is right.
#pragma once

#include "link/search/block_search.h"
#include "link/search/competing_paths.h"

#include <random>

namespace gr::mldecode::link {

class chase_search
{
public:
    chase_search(const block_format& link, const soft_block& soft, int word);

    int word() const { return word_; }

    // Goes on for up to this many trials. On success, writes the word's bytes of `block`.
    bool run(std::int64_t trials, trial_budget& budget, bytes& block);

private:
    struct choice {
        const competing_path* path;
        reed_solomon::syndrome syndrome;
        std::uint32_t odds; // of being drawn, in 2^31
    };

    void prepare();
    void draw();
    bool is_believable(double risk) const;
    std::array<float, 256> metrics_at(int place) const;
    void write(bytes& block) const;

    const block_format& link_;
    const reed_solomon& code_;
    const soft_block& soft_;
    int word_;
    reed_solomon::syndrome syndrome_;
    std::int64_t tried_ = 0;
    std::minstd_rand random_;

    std::vector<int> by_reliability_;
    std::vector<choice> choices_;

    // The trial at hand.
    std::vector<int> erased_;
    std::vector<const choice*> drawn_;
    std::vector<reed_solomon::correction> found_;
};

} // namespace gr::mldecode::link
