// SPDX-License-Identifier: GPL-3.0-or-later

// Follows a stream with a beam, for as long as that stays narrow.
//
// The spread is so wide that noise drops the right path less often than it fools an exact decoder.
// And if it is dropped, the wrong paths that remain all fit alike, so that the beam swells and
// gives up.

#include "conv/sequential/beam.h"
#include "conv/sequential/stack_algorithm.h"
#include "conv/sequential/tracker.h"

namespace gr::mldecode::conv {
namespace {

// A step may have this many times the average number of paths, and the work may run this many steps
// ahead of its allowance. With too little of either, the row "K=15, rate 1/6, 7 dB" would fall.
constexpr std::int64_t widest_over_average = 8;
constexpr step steps_in_advance = 64;

// Heller's bound, which good codes come close to.
double most_free_distance(int memory, double rate)
{
    double least = (memory + 1) / rate;
    for (int inputs = 2; inputs <= 8; ++inputs)
        least = std::min(least, (memory + inputs) / rate / (2 - std::exp2(1 - inputs)));
    return least;
}

// A wrong path gets ahead by s amplitudes with a chance of about exp(-4 s Es/N0), and an exact
// decoder errs with one of exp(-d Es/N0). So s must be above a quarter of the free distance d.
int safe_spread(int memory, double rate)
{
    constexpr double amplitude = typical_search_symbol / typical_over_amplitude;
    return static_cast<int>(
        std::min<double>(0.28 * most_free_distance(memory, rate) * amplitude, beam::most_spread));
}

class beam_tracker final : public tracker
{
public:
    beam_tracker(const settings& options, const attempt& search)
        : memory_(options.branches.memory), start_state_(options.start_state),
          max_work_(search.max_work.value_or(options.max_work)),
          spread_(safe_spread(memory_, options.rate)), paths_(options.branches),
          found_(options.window + options.traceback)
    {
    }

    conv_result decode(const span& symbols, step_range window, const opening& start,
                       std::uint8_t* bits) override
    {
        if (!start.state && (window.first > 0 || start.continues_from))
            return {0, false};
        const bool is_guess = !start.state && !start_state_;
        paths_.restart(start.state.value_or(start_state_.value_or(0)));

        std::int64_t work = 0;
        for (step now = window.first; now < symbols.steps.end; ++now) {
            const auto width = static_cast<std::int64_t>(paths_.size());
            const std::int64_t allowance = (now + 1 - window.first + steps_in_advance) * max_work_;
            if (work + width > allowance || width > widest_over_average * max_work_)
                return {work, false};
            work += width;
            paths_.advance(symbols.at(now), spread_);
            if (is_guess && now < memory_ && paths_.best_metric() > spread_ / 4)
                return {work, false};
        }
        paths_.trace_back(found_.data());
        std::copy_n(found_.begin(), window.size(), bits);
        return {work, true};
    }

private:
    int memory_;
    std::optional<std::uint32_t> start_state_;
    std::int64_t max_work_;
    int spread_;
    beam paths_;
    std::vector<std::uint8_t> found_;
};

} // namespace

std::unique_ptr<tracker> make_beam_tracker(const settings& options, const attempt& search)
{
    return std::make_unique<beam_tracker>(options, search);
}

} // namespace gr::mldecode::conv
