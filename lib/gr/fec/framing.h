// SPDX-License-Identifier: GPL-3.0-or-later

// Which packet lengths a gr-fec definition takes, and how it cuts a packet into frames.
#pragma once

#include <gnuradio/mldecode/block_code.h>
#include <gnuradio/mldecode/conv_code.h>

#include <optional>
#include <string>

namespace gr::mldecode {

// Equal frames, or none if the packet has an impossible length.
struct fec_packet {
    std::int64_t frames = 0;
    std::int64_t frame_bits = 0;
    std::int64_t frame_length = 0; // code bits, with the padding

    std::int64_t bits() const { return frames * frame_bits; }
    std::int64_t length() const { return frames * frame_length; }
};

class MLDECODE_API fec_framing
{
public:
    // As in gr-fec, `frame_size` is the frame of a stream and the longest frame of a packet.
    // Throws std::invalid_argument.
    fec_framing(const conv_code& code, conv_mode mode, bool padded,
                std::optional<std::int64_t> frame_size);
    fec_framing(const block_code& code, std::optional<std::int64_t> frame_size);

    fec_packet stream_frame() const { return of_bits(frame_size_); }
    fec_packet of_bits(std::int64_t bits) const;
    fec_packet of_length(std::int64_t length) const;
    // No packet of up to `bits` has more code bits.
    std::int64_t longest(std::int64_t bits) const;

    double rate() const { return rate_; }
    // Code bits of a frame's tail, and those that follow it to fill a byte.
    std::int64_t tail() const;
    std::int64_t padding() const { return padding_; }

    // What a packet must be, for an error message.
    std::string rule() const;

private:
    void set_frame_size(std::int64_t bits);
    std::int64_t frame_length(std::int64_t bits) const;

    std::optional<conv_code> code_;
    conv_mode mode_ = conv_mode::streaming;
    double rate_;
    // A frame is whole units: words of a block code, or puncturing periods of a stream.
    std::int64_t unit_bits_ = 1;
    std::int64_t unit_length_ = 0;
    std::int64_t padding_ = 0;
    std::int64_t frame_size_ = 0;
    bool splits_packets_ = false;
};

} // namespace gr::mldecode
