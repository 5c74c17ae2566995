// SPDX-License-Identifier: GPL-3.0-or-later

// Gets a block large buffers, within the bounds that the user has set.
//
// Default buffers wake a block for every thousand items or so, which costs more than decoding
// them. GNU Radio sizes the buffers on both sides by the output multiple, so a block claims a large
// one while they are allocated, and drops the claim while it runs, to stay prompt.
//
// A claim overrides a cap on the block upstream, and GNU Radio does not tell a block which that is.
// So an input asks for no more than any cap on an output of its item size in the same flowgraph.
#pragma once

#include <gnuradio/block.h>

#include <optional>
#include <thread>
#include <vector>

namespace gr::mldecode {

class buffer_claim
{
public:
    explicit buffer_claim(gr::block& block) : block_(block) {}
    buffer_claim(const buffer_claim&) = delete;
    buffer_claim& operator=(const buffer_claim&) = delete;
    ~buffer_claim();

    // `output_multiple` is the one that work() really needs.
    void request(int output_items, int output_multiple);
    // Call this just before the buffers are allocated, and release() when they have been.
    void stake(int outputs);
    void release();

private:
    // GNU Radio overwrites the user's cap with the size that it has allocated.
    struct output_cap {
        long wanted = -1;
        long allocated = -1;
    };

    int multiple_within_bounds() const;
    void keep_within_caps_of(const buffer_claim& upstream);
    void restore_least_size();

    gr::block& block_;
    int allocating_multiple_ = 1;
    int running_multiple_ = 1;
    int outputs_ = 0;
    std::vector<output_cap> caps_;
    // The user's least output size, while a larger one stands in for the claim.
    std::optional<long> least_size_;
    // One thread stakes all the claims of a flowgraph, so this tells flowgraphs apart.
    std::thread::id starter_;
};

} // namespace gr::mldecode
