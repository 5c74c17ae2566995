// SPDX-License-Identifier: GPL-3.0-or-later

// A simulated MIMO channel with Rayleigh block fading and white Gaussian noise.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/sync_block.h>

#include <cstdint>

namespace gr::mldecode {

// Vectors of `transmit` samples in, vectors of `receive` samples out, and on an optional second
// output the channel of each, row by row. The entries are CN(0,1), drawn anew every `coherence`
// vectors. A `channel_tag` that is not empty carries each new channel.
class MLDECODE_API mimo_fading_channel : public virtual gr::sync_block
{
public:
    using sptr = std::shared_ptr<mimo_fading_channel>;

    static sptr make(int transmit, int receive, double noise_variance, std::int64_t coherence = 1,
                     std::uint64_t seed = 0, const std::string& channel_tag = "");

    virtual void set_noise_variance(double noise_variance) = 0;
};

} // namespace gr::mldecode
