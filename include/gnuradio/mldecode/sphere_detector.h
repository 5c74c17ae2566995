// SPDX-License-Identifier: GPL-3.0-or-later

// The MIMO detector as a block.
#pragma once

#include <gnuradio/mldecode/api.h>
#include <gnuradio/mldecode/mimo_detector.h>
#include <gnuradio/mldecode/statistics.h>
#include <gnuradio/sync_block.h>

namespace gr::mldecode {

// Vectors of `receive` samples in; vectors of `transmit` indices, or of their soft bits, out.
//
// A channel is `receive` rows of `transmit` entries. It comes from the second input if that is
// connected, and else from the latest of `channel` (which may be empty), set_channel, a message on
// the port "channel", or a tag. The noise variance comes likewise from the options,
// set_noise_variance, the port "noise_variance", or a tag. An empty tag name turns that tag off.
// A message or tag may also be a vector of real numbers, with a variance for each receive antenna.
class MLDECODE_API sphere_detector : public virtual gr::sync_block
{
public:
    using sptr = std::shared_ptr<sphere_detector>;

    static sptr make(int transmit, int receive, const std::vector<gr_complex>& points,
                     const mimo_options& options = {}, const std::vector<gr_complex>& channel = {},
                     const std::string& channel_tag = "channel",
                     const std::string& noise_tag = "noise_variance");

    virtual void set_channel(const std::vector<gr_complex>& channel) = 0;
    virtual void set_noise_variance(double noise_variance) = 0;
    virtual void set_clip(double clip) = 0;

    // For this run: "items", "work_per_item", "uncertified", and "rejected" tags and messages.
    virtual statistics stats() const = 0;

    // One for each receive antenna, in place of the one noise variance.
    // A subclass of your own need not offer it: the default throws std::logic_error.
    virtual void set_noise_variances(const std::vector<double>& noise_variances);
};

} // namespace gr::mldecode
