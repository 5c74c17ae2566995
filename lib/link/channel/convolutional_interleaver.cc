// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/channel/convolutional_interleaver.h"

#include "common/interruption.h"

#include <cmath>

namespace gr::mldecode::link {
namespace {

using std::to_string;

// So many markers are added up. At an Es/N0 of -2 dB each of their bits then stands six standard
// deviations clear.
constexpr int markers_at_once = 64;

// How many bits the slowest branch lags.
std::int64_t span_of(const link_convolutional_interleaver& shape)
{
    return std::int64_t{shape.branches} * (shape.branches - 1) * shape.delay;
}

link_convolutional_interleaver checked(const link_convolutional_interleaver& shape)
{
    constexpr std::int64_t longest_span = 1 << 24;
    require(shape.branches >= 2 && shape.branches <= 256 && shape.delay >= 1 &&
                span_of(shape) <= longest_span,
            "the convolutional interleaver is " + to_string(shape.branches) + "x" +
                to_string(shape.delay) + ", but must have 2 to 256 branches and span at most " +
                to_string(longest_span) + " bits");
    require(!shape.marker.empty() && shape.marker.size() <= 4,
            "a convolutional interleaver needs an interleaver_marker of 1 to 4 bytes, by which a "
            "receiver finds its first branch");
    require(shape.period >= 16 && shape.period <= 4096 && shape.period % shape.branches == 0 &&
                shape.period % 2 == 0,
            "interleaver_period is " + to_string(shape.period) +
                ", but must be even, 16 to 4096, and a multiple of the " +
                to_string(shape.branches) + " branches");
    return shape;
}

} // namespace

interleaver::interleaver(const link_convolutional_interleaver& shape)
    : shape_(checked(shape)), lines_(shape, false)
{
    // Constant bits in the slow branches would look like markers, and stall a receiver's clock.
    for (std::int64_t i = 0; i < span_of(shape_); ++i)
        lines_.exchange((random_ = random_ * 1664525 + 1013904223) >> 31);
}

void interleaver::push(const bits& in, bits& out)
{
    for (const std::uint8_t bit : in) {
        if (count_++ % shape_.period == 0)
            append_bits(shape_.marker.data(), shape_.marker.size(), out);
        out.push_back(lines_.exchange(bit));
    }
}

void interleaver::finish(bits& out)
{
    if (count_ == 0)
        return;
    const std::int64_t end =
        (count_ + span_of(shape_) + shape_.period - 1) / shape_.period * shape_.period;
    bits fill(end - count_);
    for (std::uint8_t& bit : fill)
        bit = (random_ = random_ * 1664525 + 1013904223) >> 31;
    push(fill, out);
}

deinterleaver::deinterleaver(const link_convolutional_interleaver& shape, int widest_shift,
                             double code_rate)
    : shape_(checked(shape)), stride_(8 * static_cast<int>(shape.marker.size()) + shape.period),
      widest_shift_(widest_shift),
      undecodable_(std::llround(0.9 * code_rate * static_cast<double>(span_of(shape)))),
      lines_(shape, true)
{
    append_bits(shape.marker.data(), shape.marker.size(), marker_);
}

// `sums_` begins at the marker that is due.
float deinterleaver::strength(const placement& where) const
{
    float sum = 0;
    for (int bit = 0; bit < static_cast<int>(marker_.size()); ++bit) {
        const std::int64_t place = where.start - next_.start + bit + (bit % 2 ? where.shift : 0);
        sum += sums_[(place + 2 * stride_) % stride_] * where.signs[bit % 2] *
               (marker_[bit] ? 1.0F : -1.0F);
    }
    return sum;
}

void deinterleaver::synchronise()
{
    store_.read({next_.start}, 0, markers_at_once * stride_, soft_);
    sums_.assign(stride_, 0);
    for (int turn = 0; turn < markers_at_once; ++turn)
        for (int place = 0; place < stride_; ++place)
            sums_[place] += soft_[turn * stride_ + place];

    // In noise the present timing stays, so that a fade costs no more than its own bits. A sum of
    // conditioned noise has a standard deviation of 1.25 for each root of its terms.
    const float deviation = 1.25F * std::sqrt(static_cast<float>(markers_at_once * marker_.size()));
    float strongest = std::max(strength(next_) + deviation, 6 * deviation);
    placement best = next_;
    for (int distance = -stride_ / 2; distance < stride_ / 2; ++distance) {
        for (int shift = -widest_shift_; shift <= widest_shift_; shift += 2) {
            for (const float even : {1.0F, -1.0F}) {
                for (const float odd : {even, -even}) {
                    const placement where{next_.start + distance, shift, {even, odd}};
                    const float found = odd == even || widest_shift_ > 0 ? strength(where) : 0;
                    best = found > strongest ? where : best;
                    strongest = std::max(strongest, found);
                }
            }
        }
    }
    next_ = best;
}

void deinterleaver::deinterleave(std::vector<float>& out)
{
    stop_if_interrupted();
    synchronise();
    soft_.resize(markers_at_once * stride_);
    store_.copy(next_, 0, static_cast<int>(soft_.size()), soft_.data());
    for (int turn = 0; turn < markers_at_once; ++turn)
        for (int place = stride_ - shape_.period; place < stride_; ++place)
            out.push_back(lines_.exchange(soft_[turn * stride_ + place]));
    if (given_ + markers_at_once * shape_.period < undecodable_)
        std::fill(out.end() - markers_at_once * shape_.period, out.end(), 0.0F);
    next_.start += markers_at_once * stride_;
    given_ += markers_at_once * shape_.period;
    store_.forget_before(next_.start - stride_);
}

void deinterleaver::push(soft_pointer soft, std::size_t count, std::vector<float>& out)
{
    store_.append(soft, count);
    while (next_.start + (markers_at_once + 1) * stride_ <= store_.end())
        deinterleave(out);
}

// Erasures drive out what the branches hold.
bool deinterleaver::finish(std::vector<float>& out)
{
    if (next_.start < store_.end()) {
        deinterleave(out);
        return true;
    }
    if (given_ == 0 || flushed_ >= span_of(shape_) - undecodable_)
        return false;
    for (int i = 0; i < markers_at_once * shape_.period; ++i, ++flushed_)
        out.push_back(lines_.exchange(0));
    return true;
}

std::int64_t deinterleaver::input_index(std::int64_t index) const
{
    return std::max<std::int64_t>((index - span_of(shape_) / 2) * stride_ / shape_.period, 0);
}

} // namespace gr::mldecode::link
