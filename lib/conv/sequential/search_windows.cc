// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes a stream window after window, each with the first of the planned searches that finishes.

#include "common/interruption.h"
#include "conv/sequential/anchor_finder.h"
#include "conv/sequential/lazy_viterbi.h"
#include "conv/sequential/sequential.h"
#include "conv/sequential/tracker.h"

namespace gr::mldecode::conv {
namespace {

// Searches that keep giving up sit out ever more windows, up to this many. On a weak signal
// they then add at most a sixteenth of their allowance to the work.
constexpr int longest_rest = 15;

class search_windows : public window_algorithm
{
public:
    search_windows(const settings& options, const plan& searches,
                   std::unique_ptr<window_algorithm> fallback)
        : code_(options.branches), window_(options.window), margin_(options.traceback),
          reader_(options.code, options.rate, typical_search_symbol, options.stream_clip),
          meter_(options.rate, typical_search_symbol), fallback_(std::move(fallback)),
          decided_(32 + window_)
    {
        for (const attempt& search : searches)
            if (search.how == method::beam)
                beam_ = make_beam_tracker(options, search);
            else
                searches_.emplace_back(make_path_tracker(options, search), search.gives_up);
    }

    std::int64_t decode(const soft_view& soft, step_range steps, std::uint8_t* bits,
                        window_report* reports) override
    {
        std::int64_t work = 0;
        for (step first = steps.first; first < steps.end; first += window_) {
            stop_if_interrupted();
            const step_range window{first, std::min(first + window_, steps.end)};
            std::uint8_t* const out = decided_.data() + 32;
            work += decode_window(soft, window, out, reports ? reports++ : nullptr);
            std::copy_n(out, window.size(), bits + (first - steps.first));
            // A window may be shorter than the memory.
            code_.write_state_before(next_.state, out);
            next_ = {window.end, code_.state_before(out + window.size())};
        }
        return work;
    }

    bool is_memoryless() const override { return false; }

private:
    std::int64_t decode_window(const soft_view& soft, step_range window, std::uint8_t* bits,
                               window_report* report)
    {
        const step_range around = window.widened(margin_, {0, soft.steps});
        reader_.read(soft, around, symbols_);
        opening start;
        if (window.first == 0)
            start = {std::nullopt, reader_.metric_of_other_start(symbols_), soft.continues_from};
        else if (window.first == next_.time)
            start.state = next_.state;

        std::int64_t work = 0;
        const auto settles = [&](tracker& search, bool gives_up) {
            const auto [nodes, complete] = search.decode(symbols_, window, start, bits);
            work += nodes;
            if (!complete && gives_up)
                return false;
            if (report) {
                report->note(work, complete);
                meter_.measure(code_, symbols_, window, bits, report->llr.data());
            }
            return true;
        };

        if (!start.state)
            rest_ = resting_ = 0;
        if (resting_ > 0) {
            --resting_;
        } else {
            for (const auto& [search, gives_up] : searches_)
                if (settles(*search, gives_up)) {
                    rest_ = 0;
                    return work;
                }
            resting_ = std::exchange(rest_, std::min(2 * rest_ + 1, longest_rest));
        }
        if (beam_ && settles(*beam_, true))
            return work;
        work += fallback_->decode(soft, window, bits, report);
        if (report)
            report->note(work);
        return work;
    }

    trellis code_;
    step window_;
    step margin_;
    span_reader reader_;
    signal_llr_meter meter_;
    std::vector<std::pair<std::unique_ptr<tracker>, bool>> searches_; // and whether each gives up
    std::unique_ptr<tracker> beam_;
    std::unique_ptr<window_algorithm> fallback_;

    span symbols_;
    std::vector<std::uint8_t> decided_;
    anchor next_{0, 0};
    int resting_ = 0; // windows that searches_ still sit out
    int rest_ = 0;    // and will, if they give up again
};

} // namespace

std::unique_ptr<window_algorithm> make_search_windows(const settings& options, const plan& searches,
                                                      std::unique_ptr<window_algorithm> fallback)
{
    return std::make_unique<search_windows>(options, searches, std::move(fallback));
}

} // namespace gr::mldecode::conv
