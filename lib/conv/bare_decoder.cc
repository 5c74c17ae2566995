// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/bare_decoder.h"

namespace gr::mldecode::conv {

bare_decoder::bare_decoder(settings options, conv_mode mode)
    : options_(std::move(options)), mode_(mode)
{
    check_register(options_, mode);
    if (mode == conv_mode::streaming) {
        options_.whole_frames = true;
        windows_ = make_window_algorithm(options_);
        if (options_.definition.recursive())
            recursive_.emplace(options_);
    } else {
        options_.frame_clip = options_.stream_clip;
        frames_.emplace(options_, mode,
                        register_is_ambiguous(options_) ? proof::wanted : proof::not_needed);
    }
}

void bare_decoder::decode(const float* soft, std::size_t length, std::size_t ahead,
                          std::uint8_t* bits)
{
    if (frames_)
        frames_->decode(soft, length, bits);
    else
        continue_stream(soft, length, ahead, bits);
}

void bare_decoder::decode_excerpt(soft_pointer soft, std::size_t length,
                                  std::vector<std::uint8_t>& bits, std::int64_t following)
{
    const auto end = static_cast<std::int64_t>(length);
    const step steps = options_.code.steps_in(end);
    bits.resize(steps);
    windows_->decode({soft, 0, end + following, steps}, {0, steps}, bits.data(), nullptr);
}

void bare_decoder::continue_stream(const float* soft, std::size_t length, std::size_t ahead,
                                   std::uint8_t* bits)
{
    const conv_code& code = options_.code;
    const std::int64_t first = first_held_ + static_cast<std::int64_t>(held_.size());
    const std::int64_t end = first + static_cast<std::int64_t>(length);
    const std::int64_t seen = end + static_cast<std::int64_t>(ahead);
    const step_range steps{code.steps_in(first), code.steps_in(end)};
    held_.insert(held_.end(), soft, soft + length + ahead);
    const soft_view held{held_.data(), first_held_, seen, code.steps_in(seen)};
    windows_->decode(held, steps, bits, nullptr);
    if (recursive_ && steps.first == 0)
        recursive_->begin(held, bits, steps.size());
    if (recursive_)
        recursive_->read(bits, steps.size());

    // The next frame's windows look back into this one.
    const std::int64_t needed =
        code.code_bits_in(std::max<step>(0, steps.end - options_.traceback));
    held_.resize(end - first_held_);
    held_.erase(held_.begin(), held_.begin() + (needed - first_held_));
    first_held_ = needed;
}

} // namespace gr::mldecode::conv
