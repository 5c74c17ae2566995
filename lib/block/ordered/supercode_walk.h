// SPDX-License-Identifier: GPL-3.0-or-later

// Lists only the patterns that nearly satisfy the most reliable checks, however many flips they
// have.
//
// Those few checks define a supercode, whose trellis is small. It tells exactly which patterns lead
// to a likely word of the supercode, so a walk through them meets no dead end (Han, Pai, Chen and
// Wu, "Maximum-Likelihood Soft-Decision Decoding for Binary Linear Block Codes Based on Their
// Supercodes"). A codeword's metric is at least its metric in the supercode, and all 8-bit metrics
// are rounded down, so a walk misses no codeword whose metric is below its reach.
#pragma once

#include "block/basis/basis_decoder.h"
#include "block/ordered/census.h"
#include "block/ordered/check_keys.h"
#include "block/ordered/parity_bound.h"
#include "block/ordered/supercode_kernels.h"
#include "block/ordered/triage.h"

#include <deque>
#include <functional>
#include <memory>

namespace gr::mldecode::block {

// What a walk goes by. Its reliabilities may be higher than the true ones, and its reach is in
// them.
struct guide {
    const reliable_basis& basis;
    const census& patterns;      // of that basis
    std::vector<int> true_ranks; // by its own
};

// Work is counted in the time that candidate_filter takes for a candidate, which is this.
constexpr double candidate_time = 0.3;

struct walk_plan {
    double reach = 0;
    int checks = 0;
    double work = infinite_metric; // expected
};

class supercode_walk
{
public:
    supercode_walk(const code_tables& code, const reliable_basis& truth, best_word& best,
                   work_meter& meter, triage& candidates);

    // The quickest way to reach so far, with a trellis that `budget` pays for.
    walk_plan plan(const guide& route, double reach, std::int64_t budget) const;
    // The same, but short enough to take no more than `work`. Its reach is 0 if nothing is.
    walk_plan plan_within(const guide& route, double reach, double work) const;

    // Offers candidates to the best word, and after each better one asks `wanted` for a shorter
    // reach. Takes its work out of `budget`. Returns how far it reached, or 0 if that ran out.
    double run(const guide& route, const walk_plan& chosen, const std::function<double()>& wanted,
               std::int64_t& budget);

private:
    double true_metric(int rank) const { return truth_.reliability(route_->true_ranks[rank]); }
    std::uint32_t quantize(double metric) const;
    void load_bits();
    void load_checks();
    void note_best();
    void build_trellis();
    double time_in_later_pages(const brood& parents, std::size_t begin, std::size_t end) const;
    bool walk(std::size_t depth);
    void offer(std::size_t depth, int index);

    const code_tables& code_;
    const reliable_basis& truth_;
    best_word& best_;
    work_meter& meter_;
    triage& triage_;

    const guide* route_ = nullptr;
    const std::function<double()>* wanted_ = nullptr;
    double reach_ = 0;
    double scale_ = 0;
    std::int64_t budget_ = 0;

    check_keys keys_;
    parity_bound parity_bound_;
    std::vector<pattern_node> singles_;
    std::vector<std::uint32_t> check_metrics_; // true, of those in a key, ascending
    metric_bounds bounds_{};
    supercode_trellis trellis_{};
    std::unique_ptr<aligned_array<std::uint8_t>> memory_; // grows when needed
    std::size_t memory_size_ = 0;
    std::deque<brood> broods_; // by the number of flips
    std::vector<int> flipped_;
};

} // namespace gr::mldecode::block
