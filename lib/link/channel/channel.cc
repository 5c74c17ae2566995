// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/channel/channel.h"

#include "link/channel/convolutional_interleaver.h"
#include "link/channel/differential_qpsk.h"
#include "link/signal/description.h"

namespace gr::mldecode::link {
namespace {

bool is_differential_qpsk(const link_description& link)
{
    const bool is_it = link.modulation == "dqpsk";
    require(!is_it || !link.convolutional_interleaver,
            "a link cannot have both a convolutional interleaver and the modulation 'dqpsk'");
    return is_it;
}

} // namespace

std::unique_ptr<channel_coder> make_channel_coder(const link_description& link)
{
    if (is_differential_qpsk(link))
        return std::make_unique<differential_qpsk_coder>();
    if (link.convolutional_interleaver)
        return std::make_unique<interleaver>(*link.convolutional_interleaver);
    return {};
}

std::unique_ptr<channel_decoder> make_channel_decoder(const link_description& link)
{
    if (is_differential_qpsk(link))
        return std::make_unique<differential_qpsk_decoder>();
    if (link.convolutional_interleaver)
        return std::make_unique<deinterleaver>(*link.convolutional_interleaver,
                                               widest_shift_of(link),
                                               link.code ? link.code->rate() : 1);
    return {};
}

} // namespace gr::mldecode::link
