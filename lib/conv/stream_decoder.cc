// SPDX-License-Identifier: GPL-3.0-or-later

// Collects a stream's soft bits until a window and all that it looks at have arrived.

#include "conv/stream/stream_follower.h"
#include "soft/soft_buffer.h"

#include <utility>

namespace gr::mldecode {

using conv::step;

namespace {

template <class Change>
std::vector<Change> take_all(std::deque<Change>& list)
{
    std::vector<Change> all(list.begin(), list.end());
    list.clear();
    return all;
}

} // namespace

class conv_stream_decoder::implementation
{
public:
    implementation(const conv_code& code, const conv_options& options)
        : options_(code, options), stream_(options_)
    {
    }

    void push(soft_pointer soft, std::size_t count, std::vector<std::uint8_t>& bits)
    {
        const std::int64_t piece = options_.code.code_bits_in(4 * options_.window);
        buffer_.feed(
            soft, count, piece, [&] { decode_ready(view_of(buffer_.held()), bits); },
            [&] { return first_needed(); });
    }

    void finish(std::vector<std::uint8_t>& bits)
    {
        const step before = decided_;
        const conv::soft_view held = view_of(buffer_.held());
        decode_until(held, held.steps, bits);
        const bool knows_state = decided_ - before >= options_.branches.memory;
        begin_burst(knows_state ? std::optional(stream_.state_at(bits.data() + bits.size()))
                                : std::nullopt);
    }

    void begin_burst(std::optional<std::uint32_t> continues_from)
    {
        buffer_.restart_at(0);
        decided_ = 0;
        continues_from_ = continues_from;
    }

    conv::stream_follower& stream() { return stream_; }

private:
    conv::soft_view view_of(const soft_range& soft) const
    {
        return {soft.data, soft.first, soft.end, options_.code.steps_in(soft.end), continues_from_};
    }

    std::int64_t first_needed() const
    {
        return options_.code.code_bits_in(std::max<step>(0, decided_ - options_.traceback - 1));
    }

    void decode_ready(const conv::soft_view& soft, std::vector<std::uint8_t>& bits)
    {
        const step windows = (soft.steps - options_.look_ahead) / options_.window;
        decode_until(soft, windows * options_.window, bits);
    }

    void decode_until(const conv::soft_view& soft, step end, std::vector<std::uint8_t>& bits)
    {
        if (end <= decided_)
            return;
        const conv::step_range steps{std::exchange(decided_, end), end};
        bits.resize(bits.size() + steps.size());
        stream_.decode(soft, steps, bits.data() + bits.size() - steps.size());
    }

    conv::settings options_;
    conv::stream_follower stream_;
    // Of the present burst.
    soft_buffer buffer_;
    step decided_ = 0;
    std::optional<std::uint32_t> continues_from_;
};

conv_stream_decoder::conv_stream_decoder(const conv_code& code, const conv_options& options)
    : implementation_(std::make_unique<implementation>(code, options))
{
}

conv_stream_decoder::~conv_stream_decoder() = default;

void conv_stream_decoder::push(const float* soft, std::size_t count,
                               std::vector<std::uint8_t>& bits)
{
    implementation_->push(soft, count, bits);
}

void conv_stream_decoder::push_bytes(const std::int8_t* soft, std::size_t count,
                                     std::vector<std::uint8_t>& bits)
{
    implementation_->push(soft, count, bits);
}

void conv_stream_decoder::finish(std::vector<std::uint8_t>& bits)
{
    implementation_->finish(bits);
}

void conv_stream_decoder::reset()
{
    implementation_->begin_burst(std::nullopt);
    implementation_->stream().reset();
}

std::vector<conv_alignment> conv_stream_decoder::take_alignments()
{
    return take_all(implementation_->stream().alignments);
}

std::vector<conv_change> conv_stream_decoder::take_changes()
{
    return take_all(implementation_->stream().changes);
}

conv_totals conv_stream_decoder::totals() const
{
    return implementation_->stream().totals();
}

conv_signal conv_stream_decoder::signal() const
{
    return implementation_->stream().signal();
}

} // namespace gr::mldecode
