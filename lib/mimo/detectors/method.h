// SPDX-License-Identifier: GPL-3.0-or-later

// What the detectors have in common, and the choice between them.
#pragma once

#include "mimo/model/constellation.h"
#include "mimo/qr/channel_batch.h"
#include "mimo/treeless/treeless_detector.h"

#include <gnuradio/mldecode/mimo_detector.h>

#include <cstring>

namespace gr::mldecode::mimo {

enum class algorithm { automatic, sphere, dijkstra, zero_forcing, mmse };

struct settings {
    int transmit, receive;
    constellation alphabet;
    algorithm search;
    ordering order;
    bool soft;
    std::int64_t max_work;
    double clip;

    int soft_bits() const { return transmit * alphabet.bits; }

    linear_filter filter() const
    {
        if (search == algorithm::mmse)
            return linear_filter::mmse;
        return search == algorithm::zero_forcing ? linear_filter::zero_forcing
                                                 : linear_filter::none;
    }
};

double checked_clip(double clip);
// All of the options but the noise.
settings checked_settings(int transmit, int receive, const std::vector<sample>& points,
                          const mimo_options& options);

// The input of mimo_detector::detect.
struct vectors {
    const sample* channels;
    std::size_t channel_stride;
    const sample* received;
    mimo_noise noise; // infinite if unknown

    const sample* channel(std::size_t index) const { return channels + index * channel_stride; }

    mimo_noise noise_from(std::size_t index) const
    {
        return {noise.variances + index * noise.vector_stride, noise.vector_stride,
                noise.antenna_stride};
    }
    // Where all antennas have the same.
    double noise_variance(std::size_t index) const { return *noise_from(index).variances; }
};

// The channel that was prepared last.
class held_channel
{
public:
    explicit held_channel(const settings& given) : size_(given.transmit * given.receive) {}

    bool same(const sample* a, const sample* b) const
    {
        return a == b || std::memcmp(a, b, size_ * sizeof(sample)) == 0;
    }
    bool is(const sample* channel) const
    {
        return !entries_.empty() && same(entries_.data(), channel);
    }
    void hold(const sample* channel) { entries_.assign(channel, channel + size_); }

private:
    std::size_t size_;
    std::vector<sample> entries_;
};

// One thread's detector. The settings outlive it, and may change between calls.
class method
{
public:
    virtual ~method() = default;

    virtual void detect(const vectors& input, std::size_t begin, std::size_t end,
                        const mimo_results& results) = 0;
};

// The fastest for the settings: the treeless detector if there is one, and else the general method.
std::unique_ptr<method> make_method(const settings& given);
std::optional<treeless_detector> make_treeless_detector(const settings& given);
// For any settings and input. It is one of the next two, which need one variance for all antennas.
std::unique_ptr<method> make_general_method(const settings& given);
std::unique_ptr<method> make_tree_method(const settings& given);
std::unique_ptr<method> make_linear_method(const settings& given);

inline mimo_results results_from(const settings& given, const mimo_results& results,
                                 std::size_t index)
{
    return results.from(index, given.transmit, given.soft_bits());
}

inline void write_effort(const mimo_results& results, std::size_t index, std::int64_t work,
                         bool certified)
{
    if (results.work)
        results.work[index] = work;
    if (results.certified)
        results.certified[index] = certified;
}

// The result for a vector with NaN or infinity in it, or in its channel.
inline void write_erasure(const settings& given, const mimo_results& results, std::size_t index)
{
    if (results.symbols)
        std::fill_n(results.symbols + index * given.transmit, given.transmit, 0);
    if (results.soft)
        std::fill_n(results.soft + index * given.soft_bits(), given.soft_bits(), 0.0F);
    write_effort(results, index, 0, false);
}

} // namespace gr::mldecode::mimo
