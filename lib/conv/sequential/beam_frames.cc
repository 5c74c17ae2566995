// SPDX-License-Identifier: GPL-3.0-or-later

// A terminated word by ever wider beams, until the best path is far more likely than all that the
// beam dropped. Fano's metric compares them, as it is the odds on a path of any length.

#include "conv/sequential/beam.h"
#include "conv/sequential/sequential.h"
#include "conv/sequential/stack_algorithm.h"
#include "soft/clip.h"

#include <limits>

namespace gr::mldecode::conv {
namespace {

// Neither is derived. The benchmark row "K=32, 50-bit frames of noise" would show them too high,
// and the frames of tests/conv/test_beam.py too low.
constexpr std::size_t widths[] = {64, 512, 4096, 32768};
constexpr double convincing_bits = 12;

class beam_frames : public frame_algorithm
{
public:
    explicit beam_frames(const settings& options)
        : start_state_(options.start_state.value_or(0)),
          reader_(options.code, options.rate, typical_search_symbol, no_clip),
          fano_(options.code.rate()), paths_(options.branches)
    {
    }

    conv_result decode(const frame& word, std::uint8_t* inputs) override
    {
        reader_.read({word.soft, 0, static_cast<std::int64_t>(word.length), word.steps},
                     {0, word.steps}, symbols_);
        work_ = 0;
        for (const std::size_t width : widths)
            if (search(word, width) > convincing_bits)
                break;
        paths_.trace_back(inputs);
        return {work_, false};
    }

private:
    // Returns the odds on the best path, in bits, against the most that one step dropped.
    double search(const frame& word, std::size_t width)
    {
        paths_.restart(start_state_);
        double flawless = 0; // the metric of a path that contradicts nothing
        double dropped = -std::numeric_limits<double>::infinity();
        for (step now = 0; now < word.steps; ++now) {
            const bool in_tail = now >= word.bits;
            work_ += static_cast<std::int64_t>(paths_.size());
            paths_.advance(symbols_.at(now), beam::most_spread,
                           in_tail ? std::optional(start_state_ >> (word.steps - 1 - now) & 1U)
                                   : std::nullopt);
            flawless += fano_.bits_for_agreeing(symbols_.at(now), symbols_.outputs) - !in_tail;
            if (paths_.size() > width)
                dropped =
                    std::max(dropped, flawless + std::log2(width) -
                                          fano_.bits_for_discrepancy(paths_.narrow_to(width)));
        }
        return flawless - fano_.bits_for_discrepancy(paths_.best_metric()) - dropped;
    }

    std::uint32_t start_state_;
    span_reader reader_;
    fano_metric fano_;
    beam paths_;
    span symbols_;
    std::int64_t work_ = 0;
};

} // namespace

std::unique_ptr<frame_algorithm> make_beam_frames(const settings& options)
{
    return std::make_unique<beam_frames>(options);
}

} // namespace gr::mldecode::conv
