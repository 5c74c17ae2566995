// Decodes pieces that are cut from a stream, each on its own.
//
// The bits are those of conv_word_decoder in streaming mode. A caller that can verify them has no
// use for the lock and the figures, which cost a short piece half as much again.
#pragma once

#include "conv/plan/algorithm.h"

namespace gr::mldecode::conv {

class excerpt_decoder
{
public:
    // The code has no feedback.
    explicit excerpt_decoder(const conv_code& code);

    // A piece begins with a puncturing period.
    void decode(soft_pointer soft, std::size_t length, std::vector<std::uint8_t>& bits);

private:
    conv_code code_;
    std::unique_ptr<window_algorithm> windows_;
};

} // namespace gr::mldecode::conv
