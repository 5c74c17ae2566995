// SPDX-License-Identifier: GPL-3.0-or-later

// The two ends that each kind of framing provides.
#pragma once

#include <gnuradio/mldecode/link.h>

#include "link/signal/bits.h"
#include "soft/soft_pointer.h"

#include <algorithm>

namespace gr::mldecode::link {

// What a finder has settled and the decoder has not yet taken.
struct findings {
    // In order, with those that failed. Each still has its CRC, and any ethertype and padding.
    std::vector<link_frame> frames;
    // A packet finder also tells where each one that has not failed ends.
    std::vector<std::int64_t> ends;
    std::int64_t trials = 0;
    std::int64_t too_long = 0;

    // A finder asks this just before each search.
    bool may_search()
    {
        searches_cut += !is_searching;
        return is_searching;
    }
    bool is_searching = true;
    std::int64_t searches_cut = 0;
};

inline link_frame failed_frame(bytes guess, std::int64_t position, double esn0)
{
    return {std::move(guess), position, 0, esn0, false, false, true};
}

// Moves all but `size` bytes from the frame's data to the front of its parity.
inline link_frame with_data_size(link_frame frame, std::size_t size)
{
    const auto end =
        frame.data.begin() + static_cast<std::ptrdiff_t>(std::min(size, frame.data.size()));
    frame.parity.insert(frame.parity.begin(), end, frame.data.end());
    frame.data.erase(end, frame.data.end());
    return frame;
}

class frame_finder
{
public:
    virtual ~frame_finder() = default;

    virtual void push(soft_pointer soft, std::size_t count, findings& found) = 0;
    // Further soft bits begin a new stream.
    virtual void finish(findings& found) = 0;
    virtual std::vector<std::string> warnings() const { return {}; }
};

// The idle bits behind a frame of this `length`. A receiver's filters hold back a few.
inline int postamble_of(const link_description& link, std::size_t length)
{
    constexpr int held_back = 32;
    return std::max(std::min(link.preamble_bits, held_back),
                    link.spacing - static_cast<int>(length));
}

class frame_sender
{
public:
    virtual ~frame_sender() = default;

    // Appends to `out`. Throws std::invalid_argument for a size that the link cannot carry.
    virtual void send(const bytes& frame, bits& out) = 0;
    virtual void finish(bits& /*out*/) {}
};

} // namespace gr::mldecode::link
