// SPDX-License-Identifier: GPL-3.0-or-later

// What the blocks need to know from GNU Radio's scheduler, and to ask of it.
#pragma once

#include "gr/buffer_claim.h"

#include <gnuradio/block.h>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer_reader.h>

#include <chrono>

namespace gr::mldecode {

// True if the block upstream of `port` has finished, and left at most `items` for us to read.
inline bool input_ends_within(const gr::block& block, int items, unsigned port = 0)
{
    const gr::buffer_reader_sptr reader = block.detail()->input(port);
    const gr::thread::scoped_lock lock(*reader->mutex());
    return reader->done() && reader->items_available() <= items;
}

// Tells a new run of a flowgraph from its restart after lock() and unlock(). GNU Radio zeroes a
// block's item counters in both cases, but only a new run gives it a new detail.
class run_watch
{
public:
    // Call this once in each start().
    bool is_new(const gr::block& block)
    {
        const bool same = block.detail() && seen_.lock() == block.detail();
        seen_ = block.detail();
        return !same;
    }

private:
    std::weak_ptr<gr::block_detail> seen_;
};

// How long work() may go on before it lets the scheduler stop the block or deliver its output.
class time_slice
{
public:
    bool is_over() const { return clock::now() >= end_; }

private:
    using clock = std::chrono::steady_clock;
    clock::time_point end_ = clock::now() + std::chrono::milliseconds(20);
};

// The base of every block with a stream. One that requests nothing still makes its user's cap
// known.
template <class Block>
class with_large_buffers : public Block
{
public:
    // GNU Radio calls this just before it allocates buffers.
    bool check_topology(int inputs, int outputs) override
    {
        claim_.stake(outputs);
        // Where the streams are optional, an output still needs an input.
        return inputs > 0 || outputs == 0 || this->input_signature()->max_streams() == 0;
    }

    bool start() override
    {
        claim_.release();
        return Block::start();
    }

protected:
    // Call this in the constructor. `output_multiple` is the one that work() really needs.
    void request_buffers(int output_items, int output_multiple = 1)
    {
        claim_.request(output_items, output_multiple);
    }

private:
    buffer_claim claim_{*this};
};

} // namespace gr::mldecode
