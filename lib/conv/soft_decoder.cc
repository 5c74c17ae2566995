// SPDX-License-Identifier: GPL-3.0-or-later

// Soft output for a word in memory, and for a stream in windows on a fixed grid.

#include <gnuradio/mldecode/conv_soft_decoder.h>

#include "common/interruption.h"
#include "conv/bcjr/max_log.h"
#include "conv/code/encoder.h"
#include "soft/soft_buffer.h"

#include <cmath>

namespace gr::mldecode {

using conv::step;

class conv_soft_decoder::implementation
{
public:
    implementation(const conv_code& code, conv_mode mode, const conv_options& options)
        : code_(code), mode_(mode), algorithm_(conv::settings(code, options))
    {
    }

    void decode(const float* soft, std::size_t length, float* out, const std::uint8_t* known)
    {
        const auto bits = static_cast<step>(code_.bits_in_word(length, mode_));
        const step steps = code_.steps_in(static_cast<std::int64_t>(length));
        const auto whole_symbols = static_cast<std::size_t>(code_.code_bits_in(steps));
        algorithm_.decode_word({soft, whole_symbols, steps, bits}, mode_, known, out);
    }

private:
    conv_code code_;
    conv_mode mode_;
    conv::max_log algorithm_;
};

conv_soft_decoder::conv_soft_decoder(const conv_code& code, conv_mode mode,
                                     const conv_options& options)
    : implementation_(std::make_unique<implementation>(code, mode, options))
{
}

conv_soft_decoder::~conv_soft_decoder() = default;

void conv_soft_decoder::decode(const float* soft, std::size_t length, float* out,
                               const std::uint8_t* known)
{
    implementation_->decode(soft, length, out, known);
}

class conv_soft_stream_decoder::implementation
{
public:
    implementation(const conv_code& code, const conv_options& options)
        : options_(code, options), algorithm_(unpunctured(options_)), margin_(margin_for(options_)),
          window_(std::max(longest_delay - margin_, shortest_window))
    {
    }

    void push(soft_pointer soft, std::size_t count, std::vector<float>& out)
    {
        const conv_code& code = options_.code;
        const auto decode_ready = [&] {
            while (code.code_bits_in(given_ + window_ + margin_) <= buffer_.end())
                decode_until(given_ + window_, given_ + window_ + margin_, out);
        };
        buffer_.feed(soft, count, code.code_bits_in(window_), decode_ready,
                     [&] { return code.code_bits_in(first_step_); });
    }

    void finish(std::vector<float>& out)
    {
        if (const step end = options_.code.steps_in(buffer_.end()); end > given_)
            decode_until(end, end, out);
        begin_burst();
    }

    void reset()
    {
        begin_burst();
        totals = {};
    }

    conv_totals totals;

private:
    // Under the 1,024 bits that the blocks promise.
    static constexpr step longest_delay = 1008;
    static constexpr step shortest_window = 144;
    static constexpr step sampled_steps = 64;

    // A piece may begin anywhere in a long period, so it is spread out here, with erasures.
    static conv::settings unpunctured(conv::settings options)
    {
        options.code = conv_code(options.code.k(), options.code.polys());
        return options;
    }

    // A bit's best competing path stays apart from the best path for longer than other survivors
    // do.
    static step margin_for(const conv::settings& options)
    {
        return options.traceback_given ? options.traceback
                                       : std::max(options.traceback, std::min(2 * options.traceback,
                                                                              longest_delay / 2));
    }

    void begin_burst()
    {
        buffer_.restart_at(0);
        first_step_ = given_ = 0;
    }

    void decode_until(step end, step seen, std::vector<float>& out)
    {
        stop_if_interrupted();
        const soft_pointer soft = buffer_.held().at(options_.code.code_bits_in(first_step_));
        if (soft.holds_bytes())
            decode_window(soft.bytes(), end, seen, byte_symbols_, out);
        else
            decode_window(soft.floats(), end, seen, float_symbols_, out);
        first_step_ = std::max<step>(end - margin_, 0);
    }

    template <class Soft>
    void decode_window(const Soft* soft, step end, step seen, std::vector<Soft>& spread,
                       std::vector<float>& out)
    {
        const conv_code& code = options_.code;
        const step steps = seen - first_step_;
        if (code.punctured()) {
            spread.assign(steps * options_.branches.outputs, 0);
            conv::for_each_sent(
                code, first_step_, steps,
                [to = spread.data(), soft](step sent, step place) { to[place] = soft[sent]; });
        }
        const Soft* const symbols = code.punctured() ? spread.data() : soft;
        const conv::step_range wanted{given_ - first_step_, end - first_step_};
        out.resize(out.size() + wanted.size());
        float* const values = out.data() + out.size() - wanted.size();
        algorithm_.decode_window(
            symbols, steps, first_step_ == 0 ? options_.start_state : std::nullopt, wanted, values);
        given_ = end;
        totals.bits += wanted.size();
        totals.work += (steps + wanted.size()) * options_.branches.states();
        sample_channel(symbols, wanted, values);
    }

    // Encodes the hard decisions of a window's first steps again.
    template <class Soft>
    void sample_channel(const Soft* symbols, conv::step_range wanted, const float* values)
    {
        const int memory = options_.branches.memory;
        const step count = std::min(wanted.size(), sampled_steps);
        if (count <= memory)
            return;
        std::array<std::uint8_t, sampled_steps> bits;
        std::array<std::uint8_t, sampled_steps * conv::most_outputs> code_bits;
        if (const std::uint8_t* inputs = algorithm_.first_inputs())
            std::copy_n(inputs, count, bits.begin());
        else
            std::transform(values, values + count, bits.begin(),
                           [](float value) { return value > 0; });
        const step first = wanted.first + memory;
        conv::encode_unpunctured(options_.branches, bits.data() + memory, count - memory,
                                 code_bits.data());
        const Soft* const soft = symbols + first * options_.branches.outputs;
        for (step i = 0; i < (count - memory) * options_.branches.outputs; ++i) {
            const float agreement =
                static_cast<float>(soft[i]) * static_cast<float>(2 * code_bits[i] - 1);
            totals.compared += std::fabs(agreement) > 0;
            totals.corrected += agreement < 0;
        }
    }

    conv::settings options_;
    conv::max_log algorithm_;
    step margin_;
    step window_;
    soft_buffer buffer_;
    // A window's soft bits, with erasures where the code is punctured.
    std::vector<float> float_symbols_;
    std::vector<std::int8_t> byte_symbols_;
    step first_step_ = 0;
    step given_ = 0; // how many steps of this burst have gone out
};

conv_soft_stream_decoder::conv_soft_stream_decoder(const conv_code& code,
                                                   const conv_options& options)
    : implementation_(std::make_unique<implementation>(code, options))
{
}

conv_soft_stream_decoder::~conv_soft_stream_decoder() = default;

void conv_soft_stream_decoder::push(const float* soft, std::size_t count, std::vector<float>& out)
{
    implementation_->push(soft, count, out);
}

void conv_soft_stream_decoder::push_bytes(const std::int8_t* soft, std::size_t count,
                                          std::vector<float>& out)
{
    implementation_->push(soft, count, out);
}

void conv_soft_stream_decoder::finish(std::vector<float>& out)
{
    implementation_->finish(out);
}

void conv_soft_stream_decoder::reset()
{
    implementation_->reset();
}

conv_totals conv_soft_stream_decoder::totals() const
{
    return implementation_->totals;
}

} // namespace gr::mldecode
