// SPDX-License-Identifier: GPL-3.0-or-later

// Tells the user once if a block's input is plainly not what the block takes.
#pragma once

#include <gnuradio/logger.h>

#include <cstddef>
#include <cstdint>
#include <vector>

namespace gr::mldecode {

// Finds soft bits that do not lie around zero. It reads short windows, ever further apart.
class soft_bit_watch
{
public:
    // Takes floats or signed bytes in order, in pieces of any size.
    template <class Soft>
    void look(const Soft* soft, std::size_t count, gr::logger& log);

private:
    void judge_window(gr::logger& log);

    std::vector<float> window_;
    std::size_t gap_ = 0;
    std::size_t to_skip_ = 0;
    int positive_windows_ = 0;
    bool seen_negative_ = false;
    bool warned_ = false;
};

// Finds bytes that hold more than one bit.
class bit_watch
{
public:
    void look(const std::uint8_t* bits, std::size_t count, gr::logger& log);

private:
    bool warned_ = false;
};

} // namespace gr::mldecode
