// SPDX-License-Identifier: GPL-3.0-or-later

// The way in to Viterbi's algorithm for frames in 16-bit metrics. It gives the word that is most
// likely on the floats, if it can prove that. Otherwise it gives up.
#pragma once

#include "conv/plan/plan.h"

namespace gr::mldecode::conv {

std::unique_ptr<frame_algorithm> make_viterbi16_frames(const settings& options, conv_mode mode);

// The same for a batch by inter-frame SIMD, with a frame in each lane of a vector. That is two to
// four times as fast on frames of up to a few hundred bits. A result is that of the frame alone,
// and stays empty for a frame that is left to be decoded so.
class inter_frame_viterbi
{
public:
    static constexpr std::size_t most_lanes = 16;

    virtual ~inter_frame_viterbi() = default;

    // For frames of this length. False if the instruction set has no lanes.
    virtual bool begin(const frame& shape) = 0;
    // The frame may wait for others, until finish(). Its `upcoming` is the first of `most_lanes`.
    virtual void add(const frame& word, std::uint8_t* bits, std::optional<conv_result>* result) = 0;
    virtual void finish() = 0;
};

std::unique_ptr<inter_frame_viterbi> make_inter_frame_viterbi(const settings& options,
                                                              conv_mode mode);

} // namespace gr::mldecode::conv
