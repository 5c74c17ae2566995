// SPDX-License-Identifier: GPL-3.0-or-later

// Follows a stream with a best-first search. Once the path is lost, the tracker solves for a state
// further on, an anchor, and searches both ways from there.

#include "conv/sequential/anchor_finder.h"
#include "conv/sequential/stack_algorithm.h"
#include "conv/sequential/tracker.h"
#include "conv/symbols/path_fit.h"

#include <numeric>

namespace gr::mldecode::conv {
namespace {

template <class Metric, class Queue>
class path_tracker final : public tracker
{
public:
    path_tracker(const settings& options, const attempt& search, Metric metric, const Queue& queue)
        : code_(options.branches), start_state_(options.start_state), metric_(metric),
          limits_{search.max_work.value_or(options.max_work), options.traceback,
                  options.window + options.traceback + 1, search.gives_up},
          work_in_noise_(search.work_in_noise), meter_(options.rate, typical_search_symbol),
          forwards_(code_, limits_, queue), backwards_(code_.reversed(), limits_, queue)
    {
        found_.storage.resize(32 + limits_.capacity);
        anchored_.storage.resize(32 + limits_.capacity);
        // On a short code, the lazy search finds its path again within a few constraint lengths.
        if (!is_exact || code_.memory > longest_short_memory)
            anchors_.emplace(code_, options.rate);
        // A search from an anchor covers the traceback length once more in each window.
        if (anchors_ && !limits_.gives_up)
            limits_.max_work -=
                limits_.max_work * options.traceback / (options.window + options.traceback);
        forwards_.set_max_work(limits_.max_work);
        backwards_.set_max_work(limits_.max_work);
    }

    conv_result decode(const span& symbols, step_range window, const opening& start,
                       std::uint8_t* bits) override
    {
        // After a lost window no path is worth following first, which halves the work on noise.
        const bool was_lost = std::exchange(lost_until_, std::nullopt) == window.first;
        const bool was_in_noise = std::exchange(in_noise_, false) && was_lost;
        const auto from = was_lost ? find_anchor(symbols, window) : std::nullopt;
        const bool complete = from ? search_from_anchor(symbols, window, *from)
                                   : follow(symbols, window, start, was_lost, was_in_noise);
        if (complete || !limits_.gives_up)
            std::copy_n((from ? anchored_ : found_).bits(), window.size(), bits);
        return {forwards_.take_work() + backwards_.take_work(), complete};
    }

private:
    static constexpr bool is_exact = std::is_same_v<Metric, discrepancy_metric>;

    // The inputs from a window's first step on, with room for a state before them.
    struct path {
        std::vector<std::uint8_t> storage;
        path_fit fit;
        std::uint8_t* bits() { return storage.data() + 32; }
    };

    // This and the other searches return false if they were cut short.
    bool advance(best_first_search<Queue>& search, const span& symbols) const
    {
        return search.advance_to(symbols.steps.end, metric_.on(symbols.symbols.data(),
                                                               symbols.steps.first, code_.outputs));
    }

    // Searches from the window's first step, into found_.
    bool follow(const span& symbols, step_range window, const opening& start, bool was_lost,
                bool was_in_noise)
    {
        const bool is_guess = !start.state && (window.first > 0 || !start_state_);
        if (!start.state || next_window_ != window.first)
            restart(window.first, is_guess || start.state ? start.state : start_state_, start);
        next_window_.reset();
        if (was_in_noise && work_in_noise_)
            forwards_.set_max_work(std::min(limits_.max_work, *work_in_noise_));
        const bool complete = advance(forwards_, symbols);
        forwards_.set_max_work(limits_.max_work);
        if (complete || !limits_.gives_up)
            code_.write_state_before(forwards_.trace_back(window.first, found_.bits()),
                                     found_.bits());

        const bool is_lost =
            !complete || (is_guess && anchors_ && begins_badly(symbols, window.first));
        if (is_lost && limits_.gives_up)
            return false;
        // The stack search can also be content with a wrong path that stays near the right one.
        in_doubt_ = is_lost || (!is_exact && (is_guess || (in_doubt_ && window.first > 0)));
        const auto from = in_doubt_ && !was_lost ? find_anchor(symbols, window) : std::nullopt;
        if (from && (is_lost || from->state != code_.state_before(found_.bits() +
                                                                  (from->time - window.first)))) {
            search_from_anchor(symbols, window, *from);
            splice(symbols, {window.first, symbols.steps.end});
        } else {
            forwards_.reclaim_before(window.end);
            next_window_ = window.end;
            if (!complete)
                lost_until_ = window.end;
            in_noise_ = !complete && work_in_noise_ && ends_in_noise(symbols, window.first);
        }
        return complete;
    }

    void restart(step time, std::optional<std::uint32_t> state, const opening& start)
    {
        forwards_.restart(time);
        if (!state && code_.memory <= longest_short_memory)
            for (std::uint32_t other = 1; other < code_.states(); ++other)
                forwards_.seed(other, metric_.of_contradicting(start.other_start_metric));
        if (start.continues_from)
            forwards_.seed(*start.continues_from, 0);
        forwards_.seed(state.value_or(0), 0);
    }

    // A path that began in the wrong state must contradict a strong symbol to reach the right one.
    bool begins_badly(const span& symbols, step first)
    {
        const step_range beginning{first, std::min(first + code_.memory, symbols.steps.end)};
        found_.fit.measure(code_, symbols, beginning, found_.bits());
        return found_.fit.over(beginning).metric > static_cast<int>(0.7F * typical_search_symbol);
    }

    bool ends_in_noise(const span& symbols, step first)
    {
        // On fewer steps, a weak signal can look like noise.
        constexpr step steps = 8 * slice_steps;
        const step_range ending{symbols.steps.end - steps, symbols.steps.end};
        if (ending.first < first)
            return false;
        std::array<int, slices_in(steps)> llr{};
        meter_.measure(code_, symbols, ending, found_.bits() + (ending.first - first), llr.data());
        // The meter takes the first slice's beginning on trust.
        return std::accumulate(llr.begin() + 1, llr.end(), 0) < 0;
    }

    std::optional<anchor> find_anchor(const span& symbols, step_range window)
    {
        const auto found = anchors_ ? anchors_->find(symbols, window.first) : std::nullopt;
        in_doubt_ = !found;
        return found;
    }

    // Searches both ways, into anchored_.
    bool search_from_anchor(const span& symbols, step_range window, const anchor& from)
    {
        std::uint8_t* const at_anchor = anchored_.bits() + (from.time - window.first);
        next_window_.reset();
        restart(from.time, from.state, {});
        const bool reached_end = advance(forwards_, symbols);
        forwards_.trace_back(from.time, at_anchor);
        code_.write_state_before(from.state, at_anchor);
        const bool complete = search_backwards(symbols, window.first, from) && reached_end;
        if (!complete)
            lost_until_ = window.end;
        return complete;
    }

    // Step i of the reversed code is step time - 1 - i, and its input is the one that this step
    // shifts out of the register.
    bool search_backwards(const span& symbols, step first, const anchor& from)
    {
        const step steps = from.time - first;
        reversed_.steps = {0, steps};
        reversed_.symbols.assign(steps * code_.outputs + symbol_slack, 0);
        for (step i = 0; i < steps; ++i)
            std::copy_n(symbols.at(from.time - 1 - i), code_.outputs,
                        reversed_.symbols.begin() + i * code_.outputs);

        backwards_.restart(0);
        backwards_.seed(reverse_bits(from.state, code_.memory), 0);
        const bool complete = advance(backwards_, reversed_);
        std::uint8_t* const inputs = anchored_.bits() - code_.memory;
        backwards_.trace_back(0, inputs);
        std::reverse(inputs, inputs + steps);
        return complete;
    }

    // Keeps the first path up to the best place to change to the anchored one. Each is right on its
    // own side of a fade.
    void splice(const span& symbols, step_range steps)
    {
        found_.fit.measure(code_, symbols, steps, found_.bits());
        anchored_.fit.measure(code_, symbols, steps, anchored_.bits());
        step change = steps.first;
        int saved = 0;
        int most_saved = 0;
        for (step now = steps.first; now < steps.end; ++now) {
            saved +=
                anchored_.fit.over({now, now + 1}).metric - found_.fit.over({now, now + 1}).metric;
            if (saved > most_saved) {
                most_saved = saved;
                change = now + 1;
            }
        }
        std::copy(anchored_.bits() + (change - steps.first), anchored_.bits() + steps.size(),
                  found_.bits() + (change - steps.first));
    }

    trellis code_;
    std::optional<std::uint32_t> start_state_;
    Metric metric_;
    search_limits limits_;
    std::optional<std::int64_t> work_in_noise_;
    signal_llr_meter meter_;
    best_first_search<Queue> forwards_;
    best_first_search<Queue> backwards_;
    std::optional<anchor_finder> anchors_;

    // The last window was lost, and its path ended no better than one through noise.
    bool in_noise_ = false;
    // No anchor has confirmed the path since it was guessed or lost.
    bool in_doubt_ = false;
    std::optional<step> lost_until_;
    // The window with which forwards_ can go on as it stands.
    std::optional<step> next_window_;
    path found_;
    path anchored_;
    span reversed_;
};

} // namespace

std::unique_ptr<tracker> make_path_tracker(const settings& options, const attempt& search)
{
    if (search.how == method::lazy)
        return std::make_unique<path_tracker<discrepancy_metric, bucket_ring>>(
            options, search, discrepancy_metric(), bucket_ring(127 * options.branches.outputs));
    return std::make_unique<path_tracker<fano_metric, shadow_heap>>(
        options, search, fano_metric(options.rate), shadow_heap());
}

} // namespace gr::mldecode::conv
