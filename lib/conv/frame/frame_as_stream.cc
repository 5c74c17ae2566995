// SPDX-License-Identifier: GPL-3.0-or-later

// A terminated word is followed by the certain code bits of an encoder that goes on from its end
// state. A tail-biting word is wrapped round at either end; as its puncturing need not fit the
// wrap, it is decoded as a word of the unpunctured code, with erasures.

#include "conv/frame/frame_as_stream.h"

#include "conv/code/encoder.h"
#include "conv/window/window_decoder.h"

namespace gr::mldecode::conv {
namespace {

settings stream_settings(settings options, conv_mode mode)
{
    if (mode == conv_mode::tailbiting) {
        options.code = conv_code(options.code.k(), options.code.polys());
        options.start_state.reset();
    } else {
        options.start_state = options.start_state.value_or(0);
    }
    options.stream_clip = options.frame_clip;
    options.whole_frames = true;
    return options;
}

class frame_as_stream : public frame_algorithm
{
public:
    frame_as_stream(const settings& options, conv_mode mode)
        : code_(options.code), mode_(mode), options_(stream_settings(options, mode)),
          windows_(make_window_algorithm(options_))
    {
    }

    conv_result decode(const frame& word, std::uint8_t* inputs) override
    {
        step lead = 0;
        soft_view soft{word.soft, 0, static_cast<std::int64_t>(word.length), word.steps};
        if (mode_ == conv_mode::tailbiting) {
            // A search needs longer to find the path than the full trellis does.
            lead = (options_.may_run_full ? 1 : 4) * options_.traceback;
            wrap(word, lead);
            soft = {wrapped_.data(), 0, static_cast<std::int64_t>(wrapped_.size()),
                    word.steps + 2 * lead};
        } else if (mode_ == conv_mode::terminated) {
            append_certain_steps(soft);
        }
        bits_.resize(soft.steps);
        const std::int64_t work = windows_->decode(soft, {0, soft.steps}, bits_.data(), nullptr);
        std::copy_n(bits_.begin() + lead, word.steps, inputs);
        return {work, false};
    }

private:
    void wrap(const frame& word, step lead)
    {
        const step outputs = options_.branches.outputs;
        const step size = word.steps * outputs;
        wrapped_.assign(size + 2 * lead * outputs, 0);
        float* const middle = wrapped_.data() + lead * outputs;
        for_each_sent(code_, 0, word.steps,
                      [&](step sent, step place) { middle[place] = word.soft[sent]; });
        for (step i = 0; i < lead * outputs; ++i) {
            middle[size + i] = middle[i];
            middle[-1 - i] = middle[size - 1 - i];
        }
    }

    void append_certain_steps(soft_view& soft)
    {
        const step first = soft.steps;
        const step steps = 2 * options_.branches.memory;
        bits_.assign(steps, 0);
        code_bits_.resize(code_.code_bits_in(first + steps) - code_.code_bits_in(first));
        encode_from(code_, options_.start_state.value_or(0), first, bits_.data(), steps,
                    code_bits_.data());
        soft.steps += steps;
        soft.certain_bits = code_bits_.data();
    }

    conv_code code_;
    conv_mode mode_;
    settings options_;
    std::unique_ptr<window_algorithm> windows_;
    std::vector<float> wrapped_;
    std::vector<std::uint8_t> bits_;
    std::vector<std::uint8_t> code_bits_;
};

} // namespace

std::unique_ptr<frame_algorithm> make_frame_as_stream(const settings& options, conv_mode mode)
{
    return std::make_unique<frame_as_stream>(options, mode);
}

} // namespace gr::mldecode::conv
