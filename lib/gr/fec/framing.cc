// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/fec/framing.h"

#include "conv/code/feedback.h"

#include <algorithm>
#include <stdexcept>

namespace gr::mldecode {

using std::to_string;

fec_framing::fec_framing(const conv_code& code, conv_mode mode, bool padded,
                         std::optional<std::int64_t> frame_size)
    : code_(code), mode_(mode), rate_(code.rate()),
      splits_packets_(frame_size && mode != conv_mode::streaming)
{
    if (mode == conv_mode::streaming) {
        unit_bits_ = code.period();
        unit_length_ = code.sent_per_period();
    }
    if (padded)
        padding_ = (8 - tail() % 8) % 8;
    set_frame_size(frame_size.value_or(std::max<std::int64_t>(2048 / unit_bits_, 1) * unit_bits_));
}

fec_framing::fec_framing(const block_code& code, std::optional<std::int64_t> frame_size)
    : rate_(static_cast<double>(code.k()) / code.n()), unit_bits_(code.k()), unit_length_(code.n())
{
    set_frame_size(frame_size.value_or(code.k()));
}

void fec_framing::set_frame_size(std::int64_t bits)
{
    if (bits < 1 || bits % unit_bits_ != 0)
        throw std::invalid_argument(
            "frame_size is " + to_string(bits) + ", but must be a multiple of " +
            (code_ ? "the puncturing period, " : "the code's k, ") + to_string(unit_bits_) +
            ", such as " + to_string((bits / unit_bits_ + 1) * unit_bits_));
    if (code_ && mode_ == conv_mode::tailbiting)
        conv::check_circulation(*code_, bits);
    frame_size_ = bits;
    // gr-fec counts a frame's bytes in an int.
    if (frame_length(bits) > 1 << 28)
        throw std::invalid_argument("frame_size is " + to_string(bits) +
                                    ", but a frame may have at most 2^28 code bits");
}

std::int64_t fec_framing::tail() const
{
    return code_ ? static_cast<std::int64_t>(code_->word_length(0, mode_)) : 0;
}

std::int64_t fec_framing::frame_length(std::int64_t bits) const
{
    return code_ ? static_cast<std::int64_t>(code_->word_length(bits, mode_)) + padding_
                 : bits / unit_bits_ * unit_length_;
}

fec_packet fec_framing::of_bits(std::int64_t bits) const
{
    const std::int64_t frame_bits = splits_packets_ && bits > frame_size_ ? frame_size_ : bits;
    if (bits < 1 || bits % frame_bits != 0 || bits % unit_bits_ != 0)
        return {};
    if (code_ && mode_ == conv_mode::tailbiting && !conv::can_circulate(*code_, frame_bits))
        return {};
    return {bits / frame_bits, frame_bits, frame_length(frame_bits)};
}

fec_packet fec_framing::of_length(std::int64_t length) const
{
    if (length <= tail() + padding_)
        return {};
    std::int64_t bits = 0;
    if (splits_packets_ && length > frame_length(frame_size_))
        bits = length / frame_length(frame_size_) * frame_size_;
    else if (code_)
        bits = code_->steps_in(length - padding_) - code_->steps_in(tail());
    else
        bits = length / unit_length_ * unit_bits_;
    const fec_packet packet = of_bits(bits);
    return packet.length() == length ? packet : fec_packet{};
}

std::int64_t fec_framing::longest(std::int64_t bits) const
{
    const auto units_in = [bits](std::int64_t unit) { return (bits + unit - 1) / unit; };
    if (splits_packets_ && bits > frame_size_)
        return units_in(frame_size_) * frame_length(frame_size_);
    return frame_length(units_in(unit_bits_) * unit_bits_);
}

std::string fec_framing::rule() const
{
    const auto sizes = [this](std::int64_t bits) {
        return to_string(bits) + (bits == 1 ? " bit in " : " bits in ") +
               to_string(frame_length(bits)) + " code bits";
    };
    const std::string units = "it must hold " + sizes(unit_bits_) + ", or " +
                              sizes(2 * unit_bits_) + ", and so on" +
                              (code_ && code_->recursive() && mode_ == conv_mode::tailbiting
                                   ? " (but no length without a circulation state)"
                                   : "");
    return splits_packets_ ? units + " up to a frame of " + sizes(frame_size_) + ", or whole frames"
                           : units;
}

} // namespace gr::mldecode
