// Reads the inputs off the signs of the soft bits, and tells where the signs are no codeword.
//
// The signs are packed 64 to a word, so that a parity sum costs a few shifts for 64 code bits.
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

class sign_checker
{
public:
    sign_checker(conv_code code, parity_relations relations);

    const parity_relations& relations() const { return relations_; }

    // A check or an input depends on steps up to this far away.
    step reach() const;

    // Checks the whole periods inside `steps`, and returns the part that it could judge.
    step_range check(const soft_view& soft, step_range steps);

    // After check(): how many periods failed among these steps, and the runs of all that failed,
    // joined across gaps below `gap`.
    int failures_in(step_range steps) const;
    void find_failures(step gap, std::vector<step_range>& failures) const;

    // How many periods a lone error makes fail, on average.
    double failures_per_error() const;

    // After check(): flips the weakest sign that each run of failures involves, and checks again.
    // Any codeword contradicts one of those signs, so where that mends the run, none is likelier.
    void flip_weakest(const soft_view& soft);

    // After check(): the inputs of judged steps, which are right where no failure is within reach.
    void read_inputs(step_range steps, std::uint8_t* bits);

private:
    void run_checks();
    // Sets bit i of `sums` to the sum that belongs to a period beginning at code bit i.
    void add_up(const parity_sum& sum, std::vector<std::uint64_t>& sums) const;

    conv_code code_;
    parity_relations relations_;
    step first_period_ = 0; // the first that was judged, and bit 0 of the sums
    step periods_ = 0;
    std::size_t words_ = 0;
    std::vector<step_range> runs_;
    std::vector<std::uint64_t> signs_;
    std::vector<std::uint64_t> period_starts_;
    std::vector<std::uint64_t> failed_;
    std::vector<std::uint64_t> sums_;
    std::vector<std::uint8_t> inputs_;
    mutable input_prefetcher ahead_;
};

// The vector kernels. They read and write up to `word_slack` words past the end.
namespace packed_signs {

constexpr std::size_t word_slack = 16;

void pack(soft_pointer soft, std::size_t count, std::uint64_t* signs, input_prefetcher& ahead);
// sums[i] = constant + the signs at i + shift + offset, for each offset.
void add_up(const std::uint64_t* signs, const parity_sum& sum, int shift, std::size_t words,
            std::uint64_t* sums);
// The ones among bits [first, end).
int count_ones(const std::uint64_t* words, std::size_t first, std::size_t end);
// The index of the first soft bit with the least magnitude, where NaN has none.
std::size_t find_weakest(soft_pointer soft, std::size_t count);
// Writes every second bit of `words` words as a byte.
void unpack_even(const std::uint64_t* sums, std::size_t words, std::uint8_t* bits);

} // namespace packed_signs
} // namespace gr::mldecode::conv
