// SPDX-License-Identifier: GPL-3.0-or-later

// Blocks that put pilots into a MIMO stream, and estimate the channel from them.
//
// A frame is the pilot vectors and then `data_length` data vectors. `pilots` holds the vectors, of
// `transmit` samples each, one after another. With a `length_tag`, each packet begins with a frame,
// its last frame may be short, and its length is rescaled.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mldecode/api.h>

namespace gr::mldecode {

// Data vectors in, frames out. A `frame_tag` that is not empty marks each frame's first pilot.
class MLDECODE_API mimo_pilot_inserter : public virtual gr::block
{
public:
    using sptr = std::shared_ptr<mimo_pilot_inserter>;

    static sptr make(int transmit, int data_length, const std::vector<gr_complex>& pilots,
                     const std::string& frame_tag = "", const std::string& length_tag = "");
};

// Received frames in, their data vectors out, and on an optional second output the channel of
// each. A frame's first data vector gets the tags "channel" and, if there are more pilots than
// transmit antennas, "noise_variance". Frames follow each other from the first item on, unless
// `frame_tag` names a tag that marks their first pilots; items outside frames are then dropped.
class MLDECODE_API mimo_channel_estimator : public virtual gr::block
{
public:
    using sptr = std::shared_ptr<mimo_channel_estimator>;

    static sptr make(int transmit, int receive, int data_length,
                     const std::vector<gr_complex>& pilots, const std::string& frame_tag = "",
                     const std::string& length_tag = "");
};

} // namespace gr::mldecode
