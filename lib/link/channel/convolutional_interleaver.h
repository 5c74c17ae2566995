// SPDX-License-Identifier: GPL-3.0-or-later

// Forney's convolutional interleaver, with a marker between the turns, as on Meteor-M at 80 kBd.
//
// The marker is too short to be found alone. Its repetitions are added up, and the sum shows where
// the turns begin and how the constellation lies.
#pragma once

#include "link/channel/channel.h"
#include "link/signal/soft_store.h"

namespace gr::mldecode::link {

// Takes its values in turn, and delays each branch's by a multiple of `delay` turns.
template <class Value>
class delay_lines
{
public:
    delay_lines(const link_convolutional_interleaver& shape, bool is_inverse)
    {
        for (int branch = 0; branch < shape.branches; ++branch) {
            const int multiple = is_inverse ? shape.branches - 1 - branch : branch;
            lines_.push_back({std::vector<Value>(multiple * shape.delay), 0});
        }
    }

    Value exchange(Value value)
    {
        auto& [held, oldest] = lines_[branch_];
        branch_ = branch_ + 1 == lines_.size() ? 0 : branch_ + 1;
        if (!held.empty()) {
            std::swap(value, held[oldest]);
            oldest = oldest + 1 == held.size() ? 0 : oldest + 1;
        }
        return value;
    }

private:
    std::vector<std::pair<std::vector<Value>, std::size_t>> lines_;
    std::size_t branch_ = 0;
};

class interleaver final : public channel_coder
{
public:
    explicit interleaver(const link_convolutional_interleaver& shape);

    void push(const bits& in, bits& out) override;
    void finish(bits& out) override;

private:
    link_convolutional_interleaver shape_;
    delay_lines<std::uint8_t> lines_;
    std::int64_t count_ = 0;
    std::uint32_t random_ = 1;
};

class deinterleaver final : public channel_decoder
{
public:
    deinterleaver(const link_convolutional_interleaver& shape, int widest_shift, double code_rate);

    void push(soft_pointer soft, std::size_t count, std::vector<float>& out) override;
    bool finish(std::vector<float>& out) override;
    // That is where the middle branch has it.
    std::int64_t input_index(std::int64_t index) const override;

private:
    void synchronise();
    float strength(const placement& where) const;
    void deinterleave(std::vector<float>& out);

    link_convolutional_interleaver shape_;
    bits marker_;
    int stride_, widest_shift_;
    // At either end of a stream, so many soft bits have too many erasures among them for the code.
    // They are left out, since all manner of markers would seem to fit them.
    std::int64_t undecodable_;
    delay_lines<float> lines_;

    soft_store store_;
    placement next_; // of the next marker
    std::int64_t given_ = 0, flushed_ = 0;
    std::vector<float> soft_, sums_;
};

} // namespace gr::mldecode::link
