// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/ordered/supercode_walk.h"

#include "common/interruption.h"

#include <cmath>
#include <limits>

namespace gr::mldecode::block {
namespace {

// What a node and a line of the trellis take, in the time of one ordered-statistics candidate. They
// decide which search runs, so the benchmark's eBCH(128,64) rows would show them wrong.
constexpr std::int64_t work_per_node = 36;
constexpr std::int64_t work_per_line = 22;
// Most nodes are only on the way to a word of the supercode.
constexpr double nodes_per_word = 2.3;
// In bytes: about a core's second-level cache. Beyond that, a node waits too long for its line.
constexpr std::size_t largest_trellis = 2'200'000;

// Times for work_meter: a parent's line in each page after the first, and a promising node.
constexpr double page_time = 4;
constexpr double promising_time = 30;

constexpr std::uint32_t highest_metric = 254;

std::size_t pages_for(int bits)
{
    return std::max(1, (bits + page_bits - 1) / page_bits);
}

std::int64_t trellis_work(int checks, int bits)
{
    return static_cast<std::int64_t>(pages_for(bits) << checks) * work_per_line;
}

std::size_t trellis_size(int checks, int bits)
{
    return (std::size_t{2} << checks) + pages_for(bits) * page_size(checks);
}

int bits_below(const reliable_basis& basis, double metric)
{
    const auto is_below = [&](int rank) { return basis.reliability(rank) < metric; };
    const std::vector<int>& ranks = basis.ranks();
    return std::partition_point(ranks.begin(), ranks.end(), is_below) - ranks.begin();
}

// Extends the metrics of all `count` subsets of some bits by one more bit.
template <class Metric>
void add_subsets(Metric* metrics, int count, Metric added)
{
    const Metric most = std::numeric_limits<Metric>::max() - added;
    std::transform(metrics, metrics + count, metrics + count,
                   [=](Metric without) { return std::min(without, most) + added; });
}

} // namespace

supercode_walk::supercode_walk(const code_tables& code, const reliable_basis& truth,
                               best_word& best, work_meter& meter, triage& candidates)
    : code_(code), truth_(truth), best_(best), meter_(meter), triage_(candidates), keys_(code),
      parity_bound_(code), singles_(code.k), check_metrics_(keys_.bits())
{
}

walk_plan supercode_walk::plan(const guide& route, double reach, std::int64_t budget) const
{
    const int bits = bits_below(route.basis, reach);
    const double patterns = route.patterns.subsets_within(reach);
    double words = patterns;
    walk_plan quickest;
    for (int checks = 1; checks <= code_.checks; ++checks) {
        const std::int64_t fixed = trellis_work(checks, bits);
        if (fixed > budget / 2 || trellis_size(checks, bits) > largest_trellis)
            break;
        // Each check halves the words, but its own bit brings more within reach.
        const double rest =
            reach - route.basis.check_metrics()[route.basis.checks()[code_.checks - checks]];
        words *= (1 + (rest > 0 ? route.patterns.subsets_within(rest) / patterns : 0)) / 2;
        const double work = static_cast<double>(fixed) + words * nodes_per_word * work_per_node;
        if (checks >= fewest_supercode_checks && work < quickest.work)
            quickest = {reach, checks, work};
    }
    return quickest;
}

walk_plan supercode_walk::plan_within(const guide& route, double reach, double work) const
{
    const auto budget = static_cast<std::int64_t>(std::min(work, 1e18));
    if (const walk_plan whole = plan(route, reach, budget); whole.work <= work)
        return whole;
    walk_plan longest;
    for (int halvings = 0; halvings < 7; ++halvings) {
        reach /= 2;
        if (const walk_plan tried = plan(route, longest.reach + reach, budget); tried.work <= work)
            longest = tried;
    }
    return longest;
}

double supercode_walk::run(const guide& route, const walk_plan& chosen,
                           const std::function<double()>& wanted, std::int64_t& budget)
{
    route_ = &route;
    wanted_ = &wanted;
    reach_ = chosen.reach;
    scale_ = highest_metric / reach_;
    trellis_.checks = chosen.checks;
    trellis_.bits = bits_below(route.basis, reach_);
    const std::int64_t fixed = trellis_work(chosen.checks, trellis_.bits);
    budget_ = budget - fixed;
    if (budget_ < 0)
        return 0;
    meter_.add(fixed, static_cast<double>(fixed) * candidate_time);
    keys_.load(route.basis);
    load_bits();
    load_checks();
    note_best();
    build_trellis();

    if (broods_.empty())
        broods_.emplace_back();
    broods_[0].size = 1;
    broods_[0].nodes[0] = {keys_.of_syndrome(), 0, 0, static_cast<std::uint16_t>(trellis_.bits), 0};
    const bool complete = walk(0);
    budget = std::max<std::int64_t>(budget_, 0);
    return complete ? reach_ : 0;
}

std::uint32_t supercode_walk::quantize(double metric) const
{
    // A limit must not be cut where a sum of eight of these could pass it.
    return static_cast<std::uint32_t>(std::min(metric * scale_, 1e6));
}

void supercode_walk::load_bits()
{
    for (int bit = 0; bit < trellis_.bits; ++bit) {
        const int rank = route_->basis.ranks()[bit];
        singles_[bit] = {keys_.of_bit(bit),
                         static_cast<std::uint16_t>(quantize(route_->basis.reliability(rank))),
                         static_cast<std::uint16_t>(quantize(true_metric(rank))),
                         static_cast<std::uint16_t>(bit), 0};
    }
    trellis_.singles = singles_.data();
}

void supercode_walk::load_checks()
{
    for (int bit = 0; bit < keys_.bits(); ++bit) {
        const std::uint32_t metric =
            quantize(true_metric(route_->basis.own_rank(keys_.check(bit))));
        add_subsets<std::uint16_t>(bounds_.byte_metrics[bit / 8].data(), 1 << bit % 8,
                                   std::min(metric, 65535U));
        check_metrics_[keys_.bits() - 1 - bit] = metric;
    }
    std::sort(check_metrics_.begin(), check_metrics_.end());
    if (parity_bound_.is_useful())
        parity_bound_.load([&](int check) { return true_metric(route_->basis.own_rank(check)); },
                           best_.metric());
}

void supercode_walk::note_best()
{
    // Those of a pattern's metrics that leave too little for the weakest `failed` + 1 checks.
    double slack = triage_.bar() * scale_;
    int end = bounds_.most_failed.size();
    for (int failed = 0; end > 0; ++failed) {
        slack = failed < keys_.bits() ? slack - check_metrics_[failed] : -1;
        const int begin = static_cast<int>(std::clamp<double>(slack + 1, 0, end));
        std::fill(bounds_.most_failed.begin() + begin, bounds_.most_failed.begin() + end, failed);
        end = begin;
    }
    bounds_.best = quantize(triage_.bar());
}

void supercode_walk::build_trellis()
{
    const std::size_t states = std::size_t{1} << trellis_.checks;
    if (const std::size_t size = trellis_size(trellis_.checks, trellis_.bits);
        size > memory_size_) {
        memory_ = std::make_unique<aligned_array<std::uint8_t>>(size);
        memory_size_ = size;
    }
    std::uint8_t* least = memory_->data();
    least[0] = 0;
    for (int bit = 0; bit < trellis_.checks; ++bit) {
        const std::uint32_t metric = quantize(route_->basis.check_metrics()[keys_.check(bit)]);
        add_subsets<std::uint8_t>(least, 1 << bit, std::min(metric, highest_metric + 1));
    }
    trellis_.pages = least + 2 * states;
    fill_trellis(trellis_, least);
}

double supercode_walk::time_in_later_pages(const brood& parents, std::size_t begin,
                                           std::size_t end) const
{
    int pages = 0;
    if (trellis_.bits > page_bits)
        for (std::size_t parent = begin; parent < end; ++parent)
            pages += parents.nodes[parent].bit / page_bits;
    return pages * page_time;
}

// Offers all descendants of the brood at `depth`. False if the budget ran out.
bool supercode_walk::walk(std::size_t depth)
{
    if (broods_.size() == depth + 1)
        broods_.emplace_back();
    const brood& parents = broods_[depth];
    brood& children = broods_[depth + 1];
    for (std::size_t parent = 0; parent < parents.size;) {
        stop_if_interrupted();
        const std::size_t first = parent;
        parent = branch(trellis_, parents, parent, quantize(reach_), children);
        const auto work = static_cast<std::int64_t>(children.size) * work_per_node;
        if (work > budget_ || meter_.is_spent())
            return false;
        const std::int64_t before = meter_.work();
        meter_.add(work, static_cast<double>(work) * candidate_time +
                             time_in_later_pages(parents, first, parent));
        sift(bounds_, children);
        for (std::size_t index = 0; index < children.promising_size; ++index)
            offer(depth + 1, children.promising[index]);
        budget_ -= meter_.work() - before;
        if (!walk(depth + 1))
            return false;
    }
    return true;
}

void supercode_walk::offer(std::size_t depth, int index)
{
    const reliable_basis& basis = route_->basis;
    packed_bits failed;
    for (int plane = 0; plane < basis.limbs(); ++plane)
        failed[plane] = basis.plane(plane)[basis.syndrome_rank()];
    flipped_.clear();
    double time = promising_time + static_cast<double>(depth) * (3 + basis.limbs());
    double least_metric = 0;
    for (; depth > 0; --depth) {
        const pattern_node& node = broods_[depth].nodes[index];
        const int rank = basis.ranks()[node.bit];
        flipped_.push_back(route_->true_ranks[rank]);
        least_metric += true_metric(rank);
        for (int plane = 0; plane < basis.limbs(); ++plane)
            failed[plane] ^= basis.plane(plane)[rank];
        index = node.parent;
    }
    if (parity_bound_.is_useful()) {
        least_metric += parity_bound_.of(failed.data());
        time += parity_bound_.time();
    }
    bool won = false;
    if (least_metric < best_.metric()) {
        for_each_one(failed.data(), basis.limbs(), [&](int check) {
            flipped_.push_back(route_->true_ranks[basis.own_rank(check)]);
        });
        won = best_.offer(flipped_);
        time += 2 * metric_time(code_);
    }
    if (won)
        reach_ = std::min(reach_, (*wanted_)());
    if (triage_.spend(time) || won)
        note_best();
}

} // namespace gr::mldecode::block
