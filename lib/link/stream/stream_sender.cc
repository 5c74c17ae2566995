// SPDX-License-Identifier: GPL-3.0-or-later

// Frames to code bits. The encoder's state and the puncturing run on from frame to frame.

#include "conv/code/encoder.h"
#include "link/stream/format.h"
#include "link/stream/stream.h"

namespace gr::mldecode::link {
namespace {

class stream_sender final : public frame_sender
{
public:
    explicit stream_sender(const link_description& link)
        : format_(link), preamble_(link.preamble_bits),
          postamble_(postamble_of(link, format_.frame_steps()))
    {
        for (int phase = 0; phase < format_.period(); ++phase)
            format_.pattern_as_sent(phase, 0); // refuses a marker that cannot be found
    }

    void send(const bytes& frame, bits& out) override
    {
        bytes block = format_.block_of(frame);
        format_.randomise(block);
        bits line;
        append_idle_bits(preamble_, line);
        append_bits(format_.marker.data(), format_.marker.size(), line);
        append_bits(block.data(), block.size(), line);
        append_idle_bits(postamble_, line);
        format_.line_coding.encode(line.data(), line.size(), history_);
        encode(line, out);
    }

    void finish(bits& out) override
    {
        if (!unsent_.empty())
            encode(bits(format_.period() - phase_), out);
    }

private:
    void encode(const bits& line, bits& out)
    {
        if (!format_.code) {
            out.insert(out.end(), line.begin(), line.end());
            return;
        }
        const auto steps = static_cast<int>(line.size());
        const std::vector<int>& order = format_.code_order;
        bits& made = order.empty() ? out : unsent_;
        const std::size_t first = made.size();
        made.resize(first + format_.code_bits_in(phase_ + steps) - format_.code_bits_in(phase_));
        state_ = conv::encode_from(*format_.code, state_, phase_, line.data(), steps,
                                   made.data() + first);
        phase_ = (phase_ + steps) % format_.period();

        auto period = unsent_.begin();
        const auto size = static_cast<std::ptrdiff_t>(order.size());
        for (; size > 0 && unsent_.end() - period >= size; period += size)
            for (const int place : order)
                out.push_back(period[place]);
        unsent_.erase(unsent_.begin(), period);
    }

    format format_;
    int preamble_, postamble_;
    std::uint64_t history_ = 0;
    std::uint32_t state_ = 0;
    int phase_ = 0;
    bits unsent_; // of a period that is not yet whole
};

} // namespace

std::unique_ptr<frame_sender> make_stream_sender(const link_description& link)
{
    return std::make_unique<stream_sender>(link);
}

} // namespace gr::mldecode::link
