// SPDX-License-Identifier: GPL-3.0-or-later

// Bits and nothing else, for a caller that cuts the stream itself: gr-fec's blocks and the
// deframer.
//
// The installed decoders also give a proof, a lock and figures, which cost a short piece half as
// much again. Here even a long frame takes the fast stream kernels.
#pragma once

#include "conv/frame/frame_decoder.h"
#include "conv/plan/register_reader.h"
#include "conv/window/window_decoder.h"

#include <optional>

namespace gr::mldecode::conv {

class bare_decoder
{
public:
    bare_decoder(settings options, conv_mode mode);

    // How many soft bits past its frame a stream would like to see.
    std::int64_t look_ahead() const { return options_.code.code_bits_in(options_.traceback); }

    // In streaming mode, for a code without feedback: a piece of a stream on its own, which begins
    // with a puncturing period. The `following` soft bits are only fetched into the cache.
    void decode_excerpt(soft_pointer soft, std::size_t length, std::vector<std::uint8_t>& bits,
                        std::int64_t following = 0);

    // Decodes the next frame at once. In streaming mode a frame is whole puncturing periods, and
    // `ahead` more soft bits follow it.
    void decode(const float* soft, std::size_t length, std::size_t ahead, std::uint8_t* bits);

private:
    void continue_stream(const float* soft, std::size_t length, std::size_t ahead,
                         std::uint8_t* bits);

    settings options_;
    conv_mode mode_;
    std::optional<register_reader> recursive_;
    std::optional<frame_decoder> frames_;
    std::unique_ptr<window_algorithm> windows_;
    std::vector<float> held_;
    std::int64_t first_held_ = 0;
};

} // namespace gr::mldecode::conv
