// SPDX-License-Identifier: GPL-3.0-or-later

// Tries all single flips in the reliable basis, then all double flips, and so on (Fossorier and
// Lin, "Soft-Decision Decoding of Linear Block Codes Based on Ordered Statistics").
//
// Each order covers only the patterns whose metric is below a bound, the reach. For "osd" those are
// all that can still beat the best word. "auto" has no highest order, and shortens the reach
// instead: to the patterns that have a real chance, and to as many of the likeliest as max_work
// allows. Where that is still many, it leaves the higher orders to supercode_search.

#include "block/ordered/ordered_statistics.h"

#include "block/ordered/candidate_filter.h"
#include "block/ordered/chances.h"
#include "block/ordered/parity_bound.h"
#include "block/ordered/supercode_search.h"
#include "block/ordered/triage.h"
#include "common/interruption.h"

#include <algorithm>

namespace gr::mldecode::block {
namespace {

// These are not derived. The benchmark's eBCH(128,64) rows would show them wrong.
//
// This many of the likeliest patterns are tried whatever their chance, to complete short proofs.
constexpr double always_tried = 30000;
// A code this small is searched to the end, unless a max_work is given that is too little.
constexpr int most_enumerated_bits = 24;
// Whole runs of tails are scanned, so there are more candidates than patterns within reach.
constexpr double candidates_per_pattern = 3;
// Fewer candidates than this are scanned sooner than a supercode is set up.
constexpr double worth_a_supercode = 1e5;

// Times for work_meter. Its unit leaves room for all that goes with a filtered candidate.
constexpr double unit_time = 1.4 * candidate_time;
constexpr double long_key_time = 0.45; // in place of candidate_time, for a key of 64 checks
constexpr double table_entry_time = 4;
constexpr double prefix_time = 8;
constexpr double scan_time = 15;
constexpr double survivor_time = 50;

// Which patterns of each order are tried.
enum class policy { all_that_can_win, affordable, affordable_and_likely };

class ordered_search final : public basis_decoder
{
public:
    ordered_search(const code_tables& code, std::int64_t max_work, policy chosen, int highest_order,
                   bool exact)
        : basis_decoder(code, {max_work, unit_time}), policy_(chosen),
          highest_order_(std::min(highest_order, code.k)), filter_(code, basis_),
          filter_time_(filter_.keys().bytes() == 8 ? long_key_time : candidate_time),
          parity_bound_(code), triage_(best_, meter_, !exact), chances_(code, basis_),
          metrics_(code.k), least_metrics_(code.k + 1), parity_floor_(code.checks + 1),
          covered_(code.k + 1)
    {
    }

    std::size_t grain() const override { return 16; }

private:
    bool search(const received_word& word) override
    {
        word_ = &word;
        if (!try_pattern())
            return false;
        for (int index = 0; index < code_.k; ++index) {
            metrics_[index] = basis_.reliability(basis_.ranks()[index]);
            least_metrics_[index + 1] = least_metrics_[index] + metrics_[index];
        }
        filter_.load();
        triage_.start();
        has_parity_bound_ = false;
        unlikely_parity_ = supercode_reach_ = 0;
        certain_reach_ = affordable_reach_ = infinite_metric;
        planned_metric_ = infinite_metric;
        ended_ = false;
        note_best();

        int searched = 0;
        while (searched < highest_order_ && least_metrics_[searched + 1] < best_.metric() &&
               !ended_)
            search_order(++searched);
        if (!ended_)
            cut_short_ = affordable_reach_ < std::min(best_.metric(), likely_reach());
        if (!triage_.has_hidden_nothing()) {
            cut_short_ = true;
            return false;
        }
        return supercode_reach_ >= best_.metric() || is_proven(searched);
    }

    void search_order(int order)
    {
        order_ = order;
        covered_[order] = 0;
        reach_ = proof_reach_ = infinite_metric;
        update_reach();
        if (order > 2 && policy_ != policy::all_that_can_win && least_metrics_[order] < reach_) {
            plan_reach();
            if (supercode_is_quicker()) {
                finish_in_supercode();
                return;
            }
        }
        if (least_metrics_[order] < reach_)
            try_within_reach(order);
        if (!ended_)
            covered_[order] = reach_ < proof_reach_ ? reach_ : infinite_metric;
    }

    void try_within_reach(int order)
    {
        tail_end_ = count_below(reach_ - least_metrics_[order - 1]);
        tail_ =
            order > 3 && tail_end_ <= candidate_filter::most_in_triples ? 3 : std::min(order, 2);
        prepare_filter();
        choose(order - tail_, code_.k, filter_.keys().of_syndrome(), 0, tail_end_);
    }

    void prepare_filter()
    {
        filter_.resolve(triage_.bar());
        meter_.add(0, table_entry_time * filter_.extend(tail_, tail_end_));
    }

    // Chooses `count` more flips below index `end`, most reliable first, and then a tail below
    // them. No tail from `tail_end` up is within reach.
    void choose(int count, int end, limb key, double metric, int tail_end)
    {
        if (count == 0) {
            scan(key, metric, std::min(end, tail_end));
            return;
        }
        const int below = count - 1 + tail_;
        for (int index = below; index < end && !ended_; ++index) {
            const double chosen_metric = metric + metrics_[index];
            if (chosen_metric + least_metrics_[below] >= reach_)
                return;
            const double slack = reach_ - chosen_metric - least_metrics_[tail_ - 1];
            const int last_end = tail_end = std::min(tail_end, end);
            while (tail_end > 0 && metrics_[tail_end - 1] >= slack)
                --tail_end;
            meter_.add(0, prefix_time + 0.5 * (last_end - tail_end));
            prefix_[order_ - tail_ - count] = index;
            choose(count - 1, index, key ^ filter_.keys().of_bit(index), chosen_metric, tail_end);
        }
    }

    // Completes prefix_ with each tail below index `end`.
    void scan(limb key, double metric, int end)
    {
        const int wanted = subsets_below(tail_, end);
        const int allowed = static_cast<int>(std::min<std::int64_t>(wanted, meter_.left()));
        stop_if_interrupted(scans_++);
        meter_.add(0, scan_time);
        int done = 0;
        while (done < allowed && !meter_.is_spent()) {
            const int found = filter_.next(tail_, key, done, allowed, triage_.bar() - metric);
            const int passed = std::min(found + 1, allowed) - done;
            meter_.add(passed, passed * filter_time_);
            done += passed;
            if (found < allowed && improves(found, end) && best_.passes_stopping_test()) {
                ended_ = true;
                return;
            }
        }
        if (done < wanted || (wanted == 0 && meter_.is_spent()))
            ended_ = cut_short_ = true;
    }

    // Sets pattern_ to prefix_ and this tail, which lies below index `end`.
    void load_pattern(int candidate, int end)
    {
        const std::vector<int>& ranks = basis_.ranks();
        pattern_.clear();
        for (int depth = 0; depth < order_ - tail_; ++depth)
            pattern_.push(ranks[prefix_[depth]]);
        for (int size = tail_; size > 1; --size) {
            int highest = 0;
            for (int span = end; span > 1; span -= span / 2)
                highest += subsets_below(size, highest + span / 2) <= candidate ? span / 2 : 0;
            pattern_.push(ranks[highest]);
            candidate -= subsets_below(size, highest);
        }
        pattern_.push(ranks[candidate]);
    }

    bool pattern_may_win()
    {
        if (!parity_bound_.is_useful())
            return true;
        if (!has_parity_bound_)
            parity_bound_.load([&](int check) { return basis_.check_metrics()[check]; },
                               best_.metric());
        has_parity_bound_ = true;
        return pattern_.flips_metric() + parity_bound_.of(pattern_.failed_checks()) <
               best_.metric();
    }

    bool improves(int candidate, int end)
    {
        load_pattern(candidate, end);
        const bool may_win = pattern_may_win();
        const bool won = may_win && best_.offer(pattern_);
        if (triage_.spend(survivor_time + order_ * (3 + basis_.limbs()) + parity_bound_.time() +
                          (may_win ? metric_time(code_) : 0)))
            prepare_filter();
        if (!won)
            return false;
        note_best();
        update_reach();
        return true;
    }

    int count_below(double metric) const
    {
        return std::lower_bound(metrics_.begin(), metrics_.end(), metric) - metrics_.begin();
    }

    // Sums the least reliable parity bits that the best word leaves alone.
    void note_best()
    {
        missing_distance_ = code_.min_distance - static_cast<int>(best_.flipped_ranks().size());
        floors_ = 0;
        for (int place = 0; place < code_.checks && floors_ < missing_distance_; ++place) {
            const int rank = basis_.own_rank(basis_.checks()[place]);
            parity_floor_[floors_ + 1] = parity_floor_[floors_] + basis_.reliability(rank);
            floors_ += !best_.flips(rank);
        }
    }

    // What another codeword of this order must pay in parity bits, to be far enough from the best.
    double parity_floor(int order) const
    {
        return parity_floor_[std::clamp(missing_distance_ - order, 0, floors_)];
    }

    // The reach only shrinks within an order, so its last value holds for all of that order.
    void update_reach()
    {
        proof_reach_ = std::min(proof_reach_, best_.metric() - parity_floor(order_));
        reach_ = std::min({reach_, proof_reach_, likely_reach(), affordable_reach_});
    }

    double likely_reach() const
    {
        return std::max(best_.metric() - unlikely_parity_, certain_reach_);
    }

    void plan_reach()
    {
        if (best_.metric() > 0.75 * planned_metric_)
            return;
        planned_metric_ = best_.metric();
        patterns_.take(metrics_.data(), count_below(planned_metric_), planned_metric_);
        const auto reach_holding = [&](double count) {
            return patterns_.bin() * (patterns_.bins_holding(count) + 0.5);
        };
        affordable_reach_ =
            reach_holding(static_cast<double>(meter_.max_work()) / candidates_per_pattern);
        certain_reach_ = reach_holding(always_tried);
        skips_ = policy_ == policy::affordable_and_likely && certain_reach_ < reach_;
        if (skips_) {
            chances_.load(planned_metric_);
            unlikely_parity_ = chances_.margin_in_basis();
        }
        update_reach();
    }

    double reach_in_supercode() const
    {
        const double margin = skips_ ? chances_.margin_in_supercode(best_.metric()) : 0;
        return std::min(best_.metric(), std::max(best_.metric() - margin, certain_reach_));
    }

    bool supercode_is_quicker()
    {
        // This order may yet find a word that spares the next ones, so they count only in part.
        double candidates = 4;
        const int tail_end = count_below(reach_ - least_metrics_[order_ - 1]);
        for (int flip = 0; flip < order_; ++flip)
            candidates *= std::max(0, tail_end - flip) / (flip + 1.0);
        const std::int64_t budget = meter_.left();
        candidates = std::min(
            {candidates, 1.5 * patterns_.subsets_within(reach_), static_cast<double>(budget)});
        if (candidates < worth_a_supercode)
            return false;
        if (!supercode_)
            supercode_ = std::make_unique<supercode_search>(code_, basis_, patterns_, best_, meter_,
                                                            triage_);
        const double reach = std::min(affordable_reach_, reach_in_supercode());
        return supercode_->expected_work(reach, budget) < candidates;
    }

    void finish_in_supercode()
    {
        std::int64_t budget = meter_.left();
        supercode_reach_ = supercode_->run(*word_, [this] { return reach_in_supercode(); }, budget);
        cut_short_ = supercode_reach_ < reach_in_supercode();
        note_best();
        ended_ = true;
    }

    bool is_proven(int searched_orders) const
    {
        for (int order = 1; order <= code_.k && least_metrics_[order] < best_.metric(); ++order) {
            const double covered = order <= searched_orders ? covered_[order] : 0;
            if (std::max(covered, least_metrics_[order]) < best_.metric() - parity_floor(order))
                return false;
        }
        return true;
    }

    policy policy_;
    int highest_order_;
    candidate_filter filter_;
    double filter_time_; // for each candidate
    parity_bound parity_bound_;
    bool has_parity_bound_ = false; // for this word
    triage triage_;
    chances chances_;
    std::unique_ptr<supercode_search> supercode_; // made when needed
    const received_word* word_ = nullptr;

    std::vector<float> metrics_;        // of the basis bits, ascending
    std::vector<double> least_metrics_; // by the number of flips
    std::vector<double> parity_floor_;  // the least metric, by the number of new parity flips
    int floors_ = 0;
    int missing_distance_ = 0;

    double planned_metric_ = 0; // the best metric when the next five were set
    census patterns_;
    bool skips_ = false;          // the patterns without a real chance
    double unlikely_parity_ = 0;  // random parity bits hardly ever have a lower metric
    double certain_reach_ = 0;    // holds always_tried patterns
    double affordable_reach_ = 0; // holds those that max_work pays for
    double supercode_reach_ = 0;  // no codeword with a lower metric beats the best word
    std::int64_t scans_ = 0;

    int order_ = 0;
    int tail_ = 0; // how many of its flips, the least reliable ones, come from the filter's tables
    int tail_end_ = 0; // no tail from here up is within reach
    double reach_ = 0;
    double proof_reach_ = 0;      // no pattern of this order beyond it beats the best word
    std::vector<double> covered_; // by order: all patterns with a lower metric have been tried
    std::array<int, block_code::max_length> prefix_{};
    bool ended_ = false;
};

} // namespace

decoder_pointer make_osd(const code_tables& code, const block_options& options)
{
    return std::make_unique<ordered_search>(code, options.max_work.value_or(1'000'000'000),
                                            policy::all_that_can_win, options.order.value_or(2),
                                            true);
}

decoder_pointer make_adaptive_search(const code_tables& code, const block_options& options)
{
    const bool is_small = code.k <= most_enumerated_bits;
    const std::int64_t max_work = options.max_work.value_or(
        is_small ? std::numeric_limits<std::int64_t>::max() : default_adaptive_work);
    const bool exact = options.exact.value_or(false);
    policy chosen = exact ? policy::affordable : policy::affordable_and_likely;
    if (is_small && std::int64_t{1} << code.k <= max_work)
        chosen = policy::all_that_can_win;
    return std::make_unique<ordered_search>(code, max_work, chosen, code.k, exact);
}

std::unique_ptr<basis_decoder> make_ordered_search(const code_tables& code, bool exact)
{
    const policy chosen = exact ? policy::affordable : policy::affordable_and_likely;
    return std::make_unique<ordered_search>(code, default_adaptive_work, chosen, code.k, exact);
}

} // namespace gr::mldecode::block
