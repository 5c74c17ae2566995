// SPDX-License-Identifier: GPL-3.0-or-later

// Forms the syndrome of the hard decisions, which tells where they are no codeword, and reads the
// encoder's inputs off them. A failure is a puncturing period in which a parity check fails.
//
// The hard decisions are packed 64 to a word, so that a parity sum takes one carry-less product
// for 64 code bits.
#pragma once

#include "conv/code/parity_relations.h"
#include "conv/symbols/span.h"

namespace gr::mldecode::conv {

// A clean signal takes less time to decode than to load. A core has only about a dozen loads under
// way, and stalls if asked for more, so the next window is fetched a little at a time.
struct input_prefetcher {
    const char* next = nullptr;
    const char* end = nullptr;

    void fetch(int lines = 10)
    {
        for (; lines > 0 && end - next >= 64; --lines, next += 64)
            __builtin_prefetch(next, 0, 2);
    }
};

// A parity_sum for packed hard decisions: result bit i is `constant` plus those at i + offset.
struct packed_sum {
    // Offsets 64 n + 1 to 64 n + 64 are bits 63 to 0 of factors[n], and offset 0 is `takes_own`.
    std::vector<std::uint64_t> factors;
    bool takes_own = false;
    bool constant = false;

    packed_sum(const parity_sum& sum, int shift);
};

class syndrome_former
{
public:
    // The vector kernels read and write up to so many words past the end.
    static constexpr std::size_t word_slack = 16;

    syndrome_former(conv_code code, parity_relations relations);

    // A check or an input depends on steps up to this far away.
    step reach() const;

    // Checks the whole periods inside `steps`, and returns the part that it could judge.
    step_range check(const soft_view& soft, step_range steps);

    // How many periods failed in check(), before any flips.
    int failures_found() const { return failures_found_; }
    // After check(): how many periods fail among these steps, and the runs of all that fail,
    // joined across gaps below `gap`.
    int failures_in(step_range steps) const;
    void find_failures(step gap, std::vector<step_range>& failures) const;

    // How many periods a lone error makes fail, on average.
    double failures_per_error() const;

    // After check(): flips the weakest hard decision that each run of failures involves, and checks
    // again. Any codeword contradicts one of those, so where the flip clears the run, none is
    // likelier.
    void flip_weakest(const soft_view& soft);

    // After check(), for two code bits a period: writes a bit for each judged period, set if it
    // failed. And flips hard decisions, counted from the first judged one, without checking again.
    void pack_failures(std::uint32_t* failed) const;
    void flip(const int* indices, const int* end);

    // Fetches a little of the next window. For long work between the calls above.
    void fetch_ahead() { ahead_.fetch(); }

    // After check(): the inputs of judged steps, which are right where no failure is within reach.
    void read_inputs(step_range steps, std::uint8_t* bits);

private:
    void run_checks();

    conv_code code_;
    parity_relations relations_;
    std::vector<packed_sum> checks_;
    std::vector<packed_sum> input_sums_;
    step first_period_ = 0; // the first that was judged, and bit 0 of the sums
    step periods_ = 0;
    std::size_t words_ = 0;
    int failures_found_ = 0;
    std::vector<step_range> runs_;
    std::vector<std::uint64_t> hard_;
    std::vector<std::uint64_t> period_starts_;
    std::vector<std::uint64_t> failed_;
    std::vector<std::uint64_t> sums_;
    std::vector<std::uint8_t> inputs_;
    mutable input_prefetcher ahead_;
};

} // namespace gr::mldecode::conv
