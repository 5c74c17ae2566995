// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/node_sync/node_synchroniser.h"

#include "conv/window/window_decoder.h"

#include <numeric>

namespace gr::mldecode::conv {
namespace {

// The prices and thresholds in this file are empirical. Ones that are too cautious miss the slips
// and bursts of tests/conv/test_sync.py and test_phase.py. Ones that are too eager raise the error
// rate at 2 dB there, and slow the benchmark's rows of sync on noise.

// Windows that are decoded ahead under the held hypothesis, in the hope that it lasts.
constexpr step windows_at_once = 8;
// The LLR that the held hypothesis pays to begin another run.
constexpr int price_of_return = 4 * nat;
// About the LLR on which lock_detector locks.
constexpr int convincing = 32 * nat;
// In slices. A signal that ended longer ago has no bearing on the next.
constexpr step long_quiet = 64;

struct best_run {
    int llr = 0;
    step end = 0;

    best_run(const int* slices, step count)
    {
        int sum = 0;
        for (step slice = 0; slice < count; ++slice) {
            sum = std::max(sum + slices[slice], 0);
            if (sum > llr) {
                llr = sum;
                end = slice + 1;
            }
        }
    }
};

int sum_of_last(const int* slices, step count, step last)
{
    return std::accumulate(slices + std::max<step>(count - last, 0), slices + count, 0);
}

} // namespace

node_synchroniser::node_synchroniser(const settings& options)
    : node_synchroniser(options, find_parity_relations(options.code))
{
}

node_synchroniser::node_synchroniser(const settings& options,
                                     const std::optional<parity_relations>& relations)
    : options_(options),
      deviation_(static_cast<int>(nat * std::sqrt(slice_steps * (1 / options.rate - 1)))),
      // A run gets its first state for free, which this takes back.
      price_of_change_(11 * nat + std::min(options.branches.memory, 8) * llr_of_one_bit),
      hypotheses_(hypotheses_for(options, relations)), screen_(options, relations, hypotheses_),
      view_(options.code), decoder_(make_window_algorithm(options)),
      // Two equal windows take the vector kernel no longer than one.
      trial_window_(std::min<step>(
          slices_in((options.window + options.look_ahead + 1) / 2) * slice_steps, 1024))
{
}

void node_synchroniser::reset()
{
    held_ = 0;
}

void node_synchroniser::decode(const soft_view& soft, step_range steps, std::uint8_t* bits,
                               window_report* reports, int* previews, std::vector<change>& changes)
{
    const step at_once = (decoder_->is_memoryless() ? windows_at_once : 1) * options_.window;
    step decoded = steps.first;
    for (step first = steps.first; first < steps.end;
         first += options_.window, ++reports, ++previews) {
        const step_range window{first, std::min(first + options_.window, steps.end)};
        std::uint8_t* const out = bits + (first - steps.first);
        if (first == 0) {
            screen_.reset();
            quiet_ = long_quiet;
        }
        if (first >= decoded) {
            const step_range batch{first, std::min(first + at_once, steps.end)};
            decoder_->decode(
                view_.of(soft, held(), batch.widened(options_.traceback, {0, soft.steps})), batch,
                out, reports);
            decoded = batch.end;
        }
        *previews = 0;
        if (!is_doubtful(*reports, window)) {
            quiet_ = 0;
            continue;
        }
        // The answer must not depend on how much more has arrived.
        soft_view seen = soft;
        seen.steps = std::min(soft.steps, window.end + options_.look_ahead);
        if (seen.steps == window.end + options_.look_ahead)
            seen.end = options_.code.code_bits_in(seen.steps);
        const std::size_t before = held_;
        *previews = reconsider(seen, window, out, *reports, changes);
        if (held_ != before) {
            decoded = window.end;
            if (!decoder_->is_memoryless())
                decoder_ = make_window_algorithm(options_);
        }
    }
}

// A slip lasts, so a short dip counts only at the window's end.
bool node_synchroniser::is_doubtful(const window_report& report, step_range window) const
{
    const int expected = deviation_ * 55 / 100;
    int total = 0;
    int deficit = 0;
    int deepest = 0;
    for (step slice = 0; slice < slices_in(window.size()); ++slice) {
        total += report.llr[slice];
        deficit = std::max(deficit + expected - report.llr[slice], 0);
        deepest = std::max(deepest, deficit);
    }
    return 10 * deficit > 13 * deviation_ || 10 * deepest > 45 * deviation_ ||
           (window.first == 0 && total < convincing);
}

int node_synchroniser::reconsider(const soft_view& soft, step_range window, std::uint8_t* bits,
                                  window_report& report, std::vector<change>& changes)
{
    const step slices = slices_in(window.size());
    const step_range seen{window.first, soft.steps};
    const bool opens_stream = window.first == 0;
    const best_run own(report.llr.data(), slices);
    const bool was_good = own.llr >= price_of_change_;
    const bool ends_badly = sum_of_last(report.llr.data(), slices, 4) < 0;
    if (quiet_ == 0)
        screen_.forget_all();
    screen_.examine(soft, seen);
    const bool is_eager =
        opens_stream || (ends_badly && (was_good || quiet_ < 8 || screen_.signal_may_begin()));

    readings_.resize(1);
    for (const std::size_t other : worth_reading(window, is_eager)) {
        // Once one explains the end, only a clear second burst is worth the work.
        const std::vector<int>& last = readings_.back().llr;
        if (readings_.size() > 1 && screen_.score(other) < 4 &&
            sum_of_last(last.data(), static_cast<step>(last.size()), 8) > price_of_change_)
            break;
        reading answer{other, {}, {}};
        report.work += read(soft, seen, answer);
        screen_.forget(other);
        if (best_run(answer.llr.data(), slices_in(seen.size())).llr >
            (opens_stream ? 0 : price_of_change_))
            readings_.push_back(std::move(answer));
    }
    if (readings_.size() == 1 && !opens_stream) {
        if (!was_good)
            screen_.learn_noise();
        quiet_ = was_good ? slices - own.end : std::min(quiet_ + slices, long_quiet);
        return 0;
    }

    readings_[0] = {held_,
                    {bits, bits + window.size()},
                    {report.llr.data(), report.llr.data() + slices},
                    report.certified};
    report.work += read(soft, {window.end, seen.end}, readings_[0]);
    const std::vector<run> runs = best_runs(opens_stream);
    const std::vector<stretch> stretches = stretches_of(runs, soft, seen);

    const reading* chosen = readings_.data();
    for (const stretch& next : stretches) {
        if (next.first >= window.size())
            break;
        chosen = &readings_[next.reading];
        held_ = chosen->tried;
        changes.push_back({window.first + next.first, &held()});
        std::copy(chosen->bits.begin() + next.first, chosen->bits.begin() + window.size(),
                  bits + next.first);
        const step slice = (next.first + slice_steps / 2) / slice_steps;
        std::copy(chosen->llr.begin() + std::min(slice, slices), chosen->llr.begin() + slices,
                  report.llr.begin() + std::min(slice, slices));
        report.certified = report.certified && chosen->certified;
    }
    quiet_ = std::min(quiet_ + slices, long_quiet);
    for (const run& each : runs)
        if (&readings_[each.reading] == chosen)
            quiet_ = std::max<step>(slices - each.end, 0);
    return std::accumulate(chosen->llr.begin() + slices, chosen->llr.end(), 0);
}

// The other hypotheses that are worth decoding, the best first. On noise, about one window in
// twenty sends one through the trellis.
std::vector<std::size_t> node_synchroniser::worth_reading(step_range window, bool is_eager) const
{
    const std::size_t count = hypotheses_.size();
    // The checks of a long or a slow code say little about a weak signal.
    const bool is_blind = screen_.power() < 2;
    const double by_chance = 2.1 + 0.25 * std::log(static_cast<double>(count - 1));
    const double least = is_blind ? -10 : is_eager ? -1 : by_chance;
    std::vector<std::pair<double, std::size_t>> ranked;
    for (std::size_t index = 0; index < count; ++index)
        if (const double score = screen_.score(index);
            index != held_ && (score > least || window.first == 0))
            ranked.emplace_back(-score, index);
    std::sort(ranked.begin(), ranked.end());
    const std::size_t most = is_blind            ? count
                             : window.first == 0 ? 16
                             : is_eager          ? std::min<std::size_t>(3 + count / 8, 8)
                                                 : 2;
    std::vector<std::size_t> others;
    for (std::size_t rank = 0; rank < std::min(most, ranked.size()); ++rank)
        others.push_back(ranked[rank].second);
    return others;
}

// Appends `steps` to the reading, and returns the work.
std::int64_t node_synchroniser::read(const soft_view& soft, step_range steps, reading& into)
{
    if (steps.size() == 0)
        return 0;
    if (!trial_decoder_) {
        settings halved = options_;
        halved.window = trial_window_;
        trial_decoder_ = make_window_algorithm(halved);
    }
    // Erasures fill up the last window, so that it runs beside the one before.
    const step windows = (steps.size() + trial_window_ - 1) / trial_window_;
    const bool fills_up = windows > 1 && trial_decoder_->is_memoryless();
    const step_range decoded{steps.first,
                             fills_up ? steps.first + windows * trial_window_ : steps.end};
    soft_view view =
        view_.of(soft, hypotheses_[into.tried], steps.widened(options_.traceback, {0, soft.steps}));
    view.steps = fills_up ? decoded.end + options_.traceback : soft.steps;

    const std::size_t known = into.bits.size();
    std::vector<window_report> reports(windows);
    into.bits.resize(known + decoded.size());
    const std::int64_t work =
        trial_decoder_->decode(view, decoded, into.bits.data() + known, reports.data());
    into.bits.resize(known + steps.size());
    const step in_window = trial_window_ / slice_steps;
    for (step slice = 0; slice < slices_in(steps.size()); ++slice)
        into.llr.push_back(reports[slice / in_window].llr[slice % in_window]);
    if (known == 0)
        into.certified = std::all_of(reports.begin(), reports.end(),
                                     [](const window_report& each) { return each.certified; });
    return work;
}

// A longest path through the slices, each of which goes to one reading or to none.
std::vector<node_synchroniser::run> node_synchroniser::best_runs(bool opens_stream) const
{
    struct chain {
        int llr;
        run last;
    };
    const auto slices = static_cast<step>(readings_[0].llr.size());
    // For each slice, the best chain that ends before it; for each reading, the best that is in it.
    std::vector<chain> ended(slices + 1, {0, {0, 0, 0}});
    std::vector<chain> open;
    open.reserve(readings_.size());
    for (std::size_t index = 0; index < readings_.size(); ++index)
        open.push_back({index == 0 ? 0 : opens_stream ? -nat : -price_of_change_, {0, 0, index}});
    for (step slice = 0; slice < slices; ++slice) {
        ended[slice + 1] = ended[slice];
        for (chain& each : open) {
            const int entered =
                ended[slice].llr - (each.last.reading == 0 && ended[slice].last.reading == 0
                                        ? price_of_return
                                        : price_of_change_);
            if (entered > each.llr)
                each = {entered, {slice, slice, each.last.reading}};
            each.llr += readings_[each.last.reading].llr[slice];
            each.last.end = slice + 1;
            if (each.llr > ended[slice + 1].llr)
                ended[slice + 1] = each;
        }
    }
    std::vector<run> runs;
    for (step end = slices; ended[end].last.end > 0; end = ended[end].last.first)
        runs.push_back(ended[end].last);
    std::reverse(runs.begin(), runs.end());
    return runs;
}

std::vector<node_synchroniser::stretch>
node_synchroniser::stretches_of(const std::vector<run>& runs, const soft_view& soft,
                                step_range seen)
{
    std::vector<stretch> stretches;
    run before{0, -quiet_, 0};
    for (const run& next : runs) {
        if (next.reading != before.reading) {
            step first = std::max<step>((before.end + next.first) * slice_steps / 2, 0);
            if (next.first - before.end <= 2)
                first = best_place(soft, seen, first, readings_[before.reading],
                                   readings_[next.reading]);
            if (!stretches.empty())
                first = std::max(first, stretches.back().first + 1);
            stretches.push_back({first, next.reading});
        }
        before = next;
    }
    return stretches;
}

// Where two runs touch, as at a slip: the step near `near` at which to change, from the window's
// first.
step node_synchroniser::best_place(const soft_view& soft, step_range seen, step near,
                                   const reading& before, const reading& after)
{
    const step memory = options_.branches.memory;
    const step_range searched = step_range{seen.first + near, seen.first + near}.widened(
        2 * slice_steps, {seen.first + memory, seen.end});
    if (searched.size() <= 0)
        return near;
    span_reader reader(options_.code, options_.rate, 20, options_.stream_clip);
    span symbols;
    std::array<path_fit, 2> fits;
    for (const reading* each : {&before, &after}) {
        reader.read(view_.of(soft, hypotheses_[each->tried], searched), searched, symbols);
        fits[each == &after].measure(options_.branches, symbols, searched,
                                     each->bits.data() + (searched.first - seen.first));
    }
    // Of equally good places, the middle one.
    step_range best{searched.first, searched.first};
    int saved = 0;
    int most_saved = 0;
    for (step now = searched.first; now < searched.end; ++now) {
        saved += fits[1].over({now, now + 1}).metric - fits[0].over({now, now + 1}).metric;
        if (saved > most_saved)
            best.first = now + 1;
        if (saved >= most_saved)
            best.end = now + 1;
        most_saved = std::max(most_saved, saved);
    }
    return best.first == seen.first + memory ? 0 : (best.first + best.end) / 2 - seen.first;
}

} // namespace gr::mldecode::conv
