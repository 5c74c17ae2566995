// Laziness for short codes, where no search by single nodes can beat the vector kernel.
//
// Where the signs of the soft bits form a codeword, no path is cheaper than that one. So the
// inputs are read off the signs, lone errors are mended by flipping the weakest sign, and the
// trellis runs only around the parity checks that still fail.

#include "common/clip.h"
#include "conv/syndrome/sign_checker.h"
#include "conv/syndrome/syndrome.h"
#include "conv/viterbi/viterbi.h"

namespace gr::mldecode::conv {
namespace {

constexpr int most_failures_at_a_glance = 12;

// With more failed checks than this, mending a window takes longer than the trellis does.
int most_failures(const settings& options, double failures_per_error)
{
    const double errors_per_step = static_cast<double>(options.branches.states() + 64) / 12000;
    return static_cast<int>(errors_per_step * static_cast<double>(options.window) *
                            failures_per_error);
}

// A repair is short and lies where spikes have gathered, so they inflate its mean magnitude.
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
        : window_(options.window), margin_(options.traceback), period_(options.code.period()),
          signs_(options.code, std::move(relations)), whole_windows_(options),
          repairs_(for_repairs(options)), suspect_(2 * signs_.reach()),
          run_up_(std::max<step>(margin_ / 5, options.code.k())),
          most_failures_(most_failures(options, signs_.failures_per_error())),
          clean_evidence_(
              static_cast<int>(0.8 * one_bit_of_evidence * slice_steps * (1 / options.rate - 1))),
          evidence_per_failure_(static_cast<int>(3 * clean_evidence_ * period_ / slice_steps))
    {
    }

    std::int64_t decode(const soft_view& soft, step_range steps, std::uint8_t* bits,
                        window_report* reports) override
    {
        std::int64_t all_work = 0;
        for (step first = steps.first; first < steps.end; first += window_) {
            const step_range window{first, std::min(first + window_, steps.end)};
            const step_range around = window.widened(margin_, {0, soft.steps});
            std::uint8_t* const out = bits + (first - steps.first);
            window_report* const report = reports ? reports++ : nullptr;
            int* const evidence = report ? report->evidence.data() : nullptr;
            was_clean_ = is_worth_repairing(soft, window, around);
            const std::int64_t work = was_clean_
                                          ? read_off(soft, window, around, out, evidence)
                                          : whole_windows_.add(soft, around, window, out, evidence);
            all_work += work;
            if (report)
                report->note(work);
        }
        repairs_.flush();
        whole_windows_.flush();
        return all_work;
    }

    bool is_memoryless() const override { return true; }

private:
    bool is_worth_repairing(const soft_view& soft, step_range window, step_range around)
    {
        // On a weak signal, a glance at a few checks saves making them all. The verdict is the
        // same whichever come first.
        const step_range glance{window.first, std::min(window.first + 48 * period_, window.end)};
        if (!was_clean_) {
            signs_.check(soft, glance.widened(signs_.reach() + period_, around));
            if (signs_.failures_in(glance) > most_failures_at_a_glance)
                return false;
        }
        const step_range judged =
            signs_.check(soft, window.widened(suspect_ + 2 * signs_.reach(), around));
        // Nothing is known of what lies beyond, such as at either end of the stream.
        if (judged.size() == 0 || judged.first > window.first - suspect_ ||
            judged.end < window.end + suspect_)
            return false;
        if (signs_.failures_in(glance) > most_failures_at_a_glance ||
            signs_.failures_in(judged) > most_failures_)
            return false;

        signs_.flip_weakest(soft);
        signs_.find_failures(2 * (suspect_ + run_up_), failures_);
        step searched = 0;
        for (const step_range& failure : failures_)
            searched += failure.size() + 2 * (suspect_ + run_up_);
        // A step costs about twice as much in a short piece as in a batch of windows.
        return 2 * searched < window.size();
    }

    std::int64_t read_off(const soft_view& soft, step_range window, step_range around,
                          std::uint8_t* bits, int* evidence)
    {
        signs_.read_inputs(window, bits);
        if (evidence)
            std::fill_n(evidence, slices_in(window.size()), clean_evidence_);
        std::int64_t work = window.size();
        for (const step_range& failure : failures_) {
            const step_range kept = failure.widened(suspect_, window);
            if (kept.size() <= 0)
                continue;
            work += repairs_.add(soft, failure.widened(suspect_ + run_up_, around), kept,
                                 bits + (kept.first - window.first), nullptr);
            for (step slice = (kept.first - window.first) / slice_steps;
                 evidence && slice < slices_in(kept.end - window.first); ++slice) {
                const step begin = window.first + slice * slice_steps;
                evidence[slice] =
                    clean_evidence_ -
                    evidence_per_failure_ * signs_.failures_in({begin, begin + slice_steps});
            }
        }
        return work;
    }

    step window_;
    step margin_;
    step period_;
    sign_checker signs_;
    full_trellis whole_windows_;
    full_trellis repairs_;
    // An error may lie a reach from the check that shows it, and spoils inputs a reach further on.
    step suspect_;
    // Clean steps on either side of those, which settle the trellis.
    step run_up_;
    int most_failures_;
    // A check that holds is worth nearly a bit. Noise fails half of them, which must outweigh that.
    int clean_evidence_;
    int evidence_per_failure_;
    std::vector<step_range> failures_;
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
