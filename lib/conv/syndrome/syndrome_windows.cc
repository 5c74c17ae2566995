// SPDX-License-Identifier: GPL-3.0-or-later

// The syndrome decoder, for short codes, where no search by single nodes beats the vector kernel.
//
// Where the hard decisions form a codeword, no path is likelier than that one, so the inputs are
// read off them. A lone error is corrected by flipping the least reliable hard decision, and denser
// errors by the error_corrector. The trellis runs only around what is not proved.

#include "conv/code/remembered.h"
#include "conv/plan/window_grid.h"
#include "conv/syndrome/error_corrector.h"
#include "conv/syndrome/syndrome.h"
#include "conv/viterbi/viterbi.h"
#include "soft/clip.h"

namespace gr::mldecode::conv {
namespace {

// With more failed checks than these, correcting a window takes longer than the trellis does.
// The limits are empirical, and affect speed: see the benchmark's streams at 3, 7 and 10 dB.
struct failure_limits {
    step glance; // the first steps of a window
    int at_a_glance;
    int for_lone_errors;
    int for_any;
};

failure_limits limits_for(const settings& options, double failures_per_error, bool has_corrector)
{
    const auto states = static_cast<double>(options.branches.states());
    const auto window = static_cast<double>(options.window);
    const auto failures_for = [&](double errors_per_step) {
        return static_cast<int>(errors_per_step * window * failures_per_error);
    };
    if (!has_corrector) {
        // The longer the period, the longer the checks, and the fewer errors are alone.
        const int period = options.code.period();
        const int most = failures_for((states + 64) / (2400 * (period + 4)));
        return {48 * step{period}, 12, most, most};
    }
    // Measured: the corrector wins from 6.6 dB at K=5, 5.9 dB at K=7, and 5.2 dB at K=9.
    constexpr step glance = 160;
    const double channel_error_rate = 0.029 * std::pow(states / 64, 0.25);
    const double failing = (1 - std::pow(1 - 2 * channel_error_rate, 2 * failures_per_error)) / 2;
    return {glance, static_cast<int>((failing + 0.04) * glance), failures_for(0.0042),
            static_cast<int>(failing * window)};
}

// The proof holds for soft bits that are clipped no lower than its threshold.
std::optional<error_corrector> corrector_for(const settings& options)
{
    return options.stream_clip >= 1 && options.code.period() == 1
               ? remembered<error_corrector::of>(options.code)
               : std::nullopt;
}

// A repair is short and lies where spikes have gathered, so they inflate its mean magnitude. The
// factor is empirical: see the spikes on a clean stream in tests/conv/test_channels.py.
settings for_repairs(settings options)
{
    if (options.stream_clip == automatic_clip)
        options.stream_clip *= 0.8;
    return options;
}

class syndrome_windows : public window_algorithm
{
public:
    syndrome_windows(const settings& options, parity_relations relations)
        : grid_(options), window_(options.window), margin_(options.traceback),
          period_(options.code.period()), former_(options.code, std::move(relations)),
          corrector_(corrector_for(options)), whole_windows_(options),
          repairs_(for_repairs(options)), suspect_(2 * former_.reach()),
          run_up_(std::max<step>(margin_ / 5, options.code.k())),
          limits_(limits_for(options, former_.failures_per_error(), corrector_.has_value())),
          clean_llr_(static_cast<int>(0.8 * llr_of_one_bit * slice_steps * (1 / options.rate - 1))),
          llr_per_failure_(static_cast<int>(3 * clean_llr_ * period_ / slice_steps))
    {
    }

    std::int64_t decode(const soft_view& soft, step_range steps, std::uint8_t* bits,
                        window_report* reports) override
    {
        std::int64_t all_work = 0;
        grid_.for_each(steps, soft.steps, [&](step_range window, step_range around) {
            std::uint8_t* const out = bits + (window.first - steps.first);
            window_report* const report = reports ? reports++ : nullptr;
            int* const llr = report ? report->llr.data() : nullptr;
            for (step line = 0; line < window.size(); line += 64)
                __builtin_prefetch(out + line, 1);
            was_clean_ = is_worth_repairing(soft, window, around);
            const std::int64_t work = was_clean_
                                          ? read_off(soft, window, out, llr)
                                          : whole_windows_.add(soft, around, window, out, llr);
            all_work += work;
            if (report)
                report->note(work);
        });
        repairs_.flush();
        whole_windows_.flush();
        return all_work;
    }

    bool is_memoryless() const override { return true; }

private:
    struct repair {
        step_range searched;
        step_range kept;
    };

    bool is_worth_repairing(const soft_view& soft, step_range window, step_range around)
    {
        // On a weak signal, a glance at a few checks saves making them all. The verdict is the
        // same whichever come first.
        const step_range glance{window.first, std::min(window.first + limits_.glance, window.end)};
        if (!was_clean_) {
            former_.check(soft, glance.widened(former_.reach() + period_, around));
            if (former_.failures_in(glance) > limits_.at_a_glance)
                return false;
        }
        const step_range judged = former_.check(
            soft, corrector_ ? around : window.widened(suspect_ + 2 * former_.reach(), around));
        if (!covers(judged, window) || former_.failures_in(glance) > limits_.at_a_glance)
            return false;
        // The limits are for a stream's window, which those of a frame need not equal.
        const step failures = former_.failures_found() * window_ / window.size();
        if (failures > limits_.for_any)
            return false;

        if (corrector_ && failures > limits_.for_lone_errors) {
            if (!covers(corrector_->correct(soft, judged, former_, doubts_), window))
                return false;
            // Nothing but the proof says that the signal is clean beside these.
            plan_repairs(window, around, 0, suspect_ + 2 * run_up_);
        } else {
            former_.flip_weakest(soft);
            former_.find_failures(2 * (suspect_ + run_up_), doubts_);
            plan_repairs(window, around, suspect_, suspect_ + run_up_);
        }
        step searched = 0;
        for (const repair& piece : planned_)
            searched += piece.searched.size();
        // A step costs about twice as much in a short piece as in a batch of windows.
        return 2 * searched < window.size();
    }

    // Nothing is known of what lies beyond, such as at either end of the stream.
    bool covers(step_range known, step_range window) const
    {
        return known.size() > 0 && known.first <= window.first - suspect_ &&
               known.end >= window.end + suspect_;
    }

    void plan_repairs(step_range window, step_range around, step kept_margin, step searched_margin)
    {
        planned_.clear();
        for (const step_range& doubt : doubts_) {
            const repair piece{doubt.widened(searched_margin, around),
                               doubt.widened(kept_margin, window)};
            if (piece.kept.size() <= 0)
                continue;
            if (!planned_.empty() && piece.searched.first < planned_.back().searched.end) {
                planned_.back().searched.end = piece.searched.end;
                planned_.back().kept.end = piece.kept.end;
            } else {
                planned_.push_back(piece);
            }
        }
    }

    std::int64_t read_off(const soft_view& soft, step_range window, std::uint8_t* bits, int* llr)
    {
        former_.read_inputs(window, bits);
        if (llr)
            std::fill_n(llr, slices_in(window.size()), clean_llr_);
        std::int64_t work = window.size();
        for (const auto& [searched, kept] : planned_) {
            work += repairs_.add(soft, searched, kept, bits + (kept.first - window.first), nullptr);
            for (step slice = (kept.first - window.first) / slice_steps;
                 llr && slice < slices_in(kept.end - window.first); ++slice) {
                const step begin = window.first + slice * slice_steps;
                llr[slice] = clean_llr_ -
                             llr_per_failure_ * former_.failures_in({begin, begin + slice_steps});
            }
        }
        return work;
    }

    window_grid grid_;
    step window_;
    step margin_;
    step period_;
    syndrome_former former_;
    std::optional<error_corrector> corrector_;
    full_trellis whole_windows_;
    full_trellis repairs_;
    // An error may lie a reach from the check that shows it, and spoils inputs a reach further on.
    step suspect_;
    // Clean steps on either side of those, which settle the trellis.
    step run_up_;
    failure_limits limits_;
    // A check that holds is worth nearly a bit. Noise fails half of them, which must outweigh that.
    int clean_llr_;
    int llr_per_failure_;
    std::vector<step_range> doubts_;
    std::vector<repair> planned_;
    bool was_clean_ = false;
};

} // namespace

std::unique_ptr<window_algorithm> make_syndrome_windows(const settings& options)
{
    if (auto relations = find_parity_relations(options.code))
        return std::make_unique<syndrome_windows>(options, std::move(*relations));
    return make_viterbi_windows(options);
}

} // namespace gr::mldecode::conv
