// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/ordered/supercode_search.h"

#include <numeric>

namespace gr::mldecode::block {
namespace {

// None of these is derived. They decide how much of max_work is spent well, which the benchmark
// rows "eBCH(128,64), 2 dB" and "eBCH(128,64), pure noise" measure.
//
// The work of the first short walk, and of each beside the one before.
constexpr double first_work = 1e5;
constexpr double growth = 8;
// The plans are estimates, and a walk that runs out of work proves nothing.
constexpr double planned_share = 0.85;

// The tilted walk trusts the checks outside the supercode this much more, and has this share of
// work.
constexpr float tilt = 2.5;
constexpr double tilted_share = 0.15;

} // namespace

supercode_search::supercode_search(const code_tables& code, const reliable_basis& basis,
                                   const census& patterns, best_word& best, work_meter& meter,
                                   triage& candidates)
    : code_(code), best_(best), plain_{basis, patterns, std::vector<int>(code.n)},
      walk_(code, basis, best, meter, candidates), tilted_basis_(code),
      tilted_{tilted_basis_, tilted_patterns_, std::vector<int>(code.n)}, tilted_metrics_(code.k),
      rank_by_position_(code.n)
{
    std::iota(plain_.true_ranks.begin(), plain_.true_ranks.end(), 0);
}

double supercode_search::run(const received_word& word, const std::function<double()>& wanted,
                             std::int64_t& budget)
{
    double covered = 0;
    double surprise = 1; // the last walk's work over what was expected
    const auto longest = [&] {
        const double work = planned_share * static_cast<double>(budget) / surprise;
        return walk_.plan_within(plain_, wanted(), work);
    };
    const auto walk = [&](const walk_plan& chosen) {
        if (chosen.reach <= covered)
            return;
        const std::int64_t before = budget;
        covered = std::max(covered, walk_.run(plain_, chosen, wanted, budget));
        surprise = std::max(1.0, static_cast<double>(before - budget) / chosen.work);
    };

    walk_plan last = longest();
    for (double work = first_work; last.reach > covered && last.work > growth * work;) {
        walk(walk_.plan_within(plain_, last.reach, work));
        last = longest();
        work *= growth;
    }
    if (last.reach > covered && last.reach < best_.metric()) {
        walk_tilted(word, last, budget);
        last = longest();
    }
    walk(last);
    return covered;
}

void supercode_search::walk_tilted(const received_word& word, const walk_plan& longest,
                                   std::int64_t& budget)
{
    const reliable_basis& basis = plain_.basis;
    tilted_word_ = word;
    for (int place = 0; place < code_.checks - longest.checks; ++place)
        tilted_word_.reliability[basis.position(basis.own_rank(basis.checks()[place]))] *= tilt;
    tilted_basis_.build(tilted_word_);
    for (int rank = 0; rank < code_.n; ++rank)
        rank_by_position_[basis.position(rank)] = rank;
    for (int rank = 0; rank < code_.n; ++rank)
        tilted_.true_ranks[rank] = rank_by_position_[tilted_basis_.position(rank)];
    const double highest = 1.5 * longest.reach;
    for (int index = 0; index < code_.k; ++index)
        tilted_metrics_[index] = tilted_basis_.reliability(tilted_basis_.ranks()[index]);
    tilted_patterns_.take(tilted_metrics_.data(), code_.k, highest);

    const double work = tilted_share * longest.work;
    const walk_plan chosen = walk_.plan_within(tilted_, highest, work);
    if (chosen.reach == 0)
        return;
    // Whatever this walk meets, the longest one keeps its work.
    std::int64_t allowed = std::min(budget / 3, static_cast<std::int64_t>(2 * work));
    budget -= allowed;
    walk_.run(tilted_, chosen, [] { return infinite_metric; }, allowed);
    budget += allowed;
}

} // namespace gr::mldecode::block
