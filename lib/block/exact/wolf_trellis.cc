// SPDX-License-Identifier: GPL-3.0-or-later

// The Viterbi algorithm on the trellis of a block code (Wolf, "Efficient Maximum Likelihood
// Decoding of Linear Block Codes Using a Trellis").
//
// Wolf's states are the partial syndromes that lie on a codeword. With a generator whose rows all
// start and all end at different positions, those are just the choices for the rows under way.

#include "block/exact/exact.h"
#include "common/interruption.h"

#include <algorithm>

namespace gr::mldecode::block {
namespace {

// Limits on memory, which the manual states: branches at one position, and in the whole trellis.
constexpr int most_branch_bits = 21;
constexpr std::int64_t most_branches = std::int64_t{1} << 27;

// One position. A branch has a bit for each row under way, the latest to start being the highest.
struct stage {
    int state_bits;       // before it
    int branch_bits;      // one more if a row starts here
    int ending_bit;       // of the row that ends here, or -1
    std::uint32_t column; // the rows that have a one here
};

struct trellis_shape {
    std::vector<stage> stages;
    std::int64_t branches = 0; // more than most_branches if it is too large
};

// Adds rows to each other until no two have the same edge(row). The row that is kept is the one
// that comes first in `rows`.
template <class Edge>
std::vector<int> separate_edges(bit_matrix& matrix, const std::vector<int>& rows, int n, Edge edge)
{
    std::vector<int> row_at(n, -1);
    for (const int row : rows) {
        while (row_at[edge(row)] >= 0)
            matrix.add_row_to(row_at[edge(row)], matrix[row]);
        row_at[edge(row)] = row;
    }
    return row_at;
}

trellis_shape shape_of(const code_tables& code)
{
    bit_matrix matrix = code.generator;
    std::vector<int> rows(code.k);
    for (int row = 0; row < code.k; ++row)
        rows[row] = row;
    const std::vector<int> starting = separate_edges(matrix, rows, code.n, [&](int row) {
        int index = 0;
        while (!matrix[row][index])
            ++index;
        return 64 * index + __builtin_ctzll(matrix[row][index]);
    });
    // Adding a row that starts later leaves a row's start where it is.
    std::copy_if(starting.rbegin(), starting.rend(), rows.begin(),
                 [](int row) { return row >= 0; });
    const std::vector<int> ending = separate_edges(matrix, rows, code.n, [&](int row) {
        int index = matrix.limbs() - 1;
        while (!matrix[row][index])
            --index;
        return 64 * index + 63 - __builtin_clzll(matrix[row][index]);
    });

    trellis_shape shape;
    std::vector<int> under_way;
    for (int position = 0; position < code.n; ++position) {
        stage next{static_cast<int>(under_way.size()), 0, -1, 0};
        if (starting[position] >= 0)
            under_way.push_back(starting[position]);
        next.branch_bits = static_cast<int>(under_way.size());
        if (next.branch_bits > most_branch_bits)
            return {{}, most_branches + 1};
        for (int bit = 0; bit < next.branch_bits; ++bit) {
            next.column |= std::uint32_t{has_bit(matrix[under_way[bit]], position)} << bit;
            if (under_way[bit] == ending[position])
                next.ending_bit = bit;
        }
        if (next.ending_bit >= 0)
            under_way.erase(under_way.begin() + next.ending_bit);
        shape.stages.push_back(next);
        shape.branches += std::int64_t{1} << next.branch_bits;
    }
    return shape;
}

class trellis final : public word_decoder
{
public:
    trellis(const code_tables& code, trellis_shape shape)
        : word_decoder(code), shape_(std::move(shape)), decisions_(code.n)
    {
        int widest = 0;
        for (int position = 0; position < code.n; ++position) {
            const stage& here = shape_.stages[position];
            widest = std::max(widest, here.state_bits);
            if (here.ending_bit >= 0)
                decisions_[position].resize(limbs_for(1 << (here.branch_bits - 1)));
        }
        metrics_.resize(1 << widest);
        next_metrics_.resize(1 << widest);
    }

private:
    static std::uint32_t branch_into(const stage& here, std::uint32_t state, std::uint32_t choice)
    {
        if (here.ending_bit < 0)
            return state;
        const std::uint32_t lower = state & ((1U << here.ending_bit) - 1);
        return (state - lower) << 1 | choice << here.ending_bit | lower;
    }

    static int label(const stage& here, std::uint32_t branch)
    {
        return __builtin_parity(branch & here.column);
    }

    static std::uint32_t origin(const stage& here, std::uint32_t branch)
    {
        return branch & ((1U << here.state_bits) - 1);
    }

    verdict find(const received_word& word, std::uint8_t* codeword) override
    {
        metrics_[0] = 0;
        for (int position = 0; position < code_.n; ++position) {
            std::array<double, 2> bit_metrics{};
            bit_metrics[1 - word.hard[position]] = word.reliability[position];
            stop_if_interrupted();
            advance(shape_.stages[position], bit_metrics, decisions_[position]);
        }
        std::uint32_t state = 0;
        for (int position = code_.n - 1; position >= 0; --position) {
            const stage& here = shape_.stages[position];
            const bool choice = here.ending_bit >= 0 && has_bit(decisions_[position].data(), state);
            const std::uint32_t branch = branch_into(here, state, choice);
            codeword[position] = label(here, branch);
            state = origin(here, branch);
        }
        return {shape_.branches, true};
    }

    void advance(const stage& here, const std::array<double, 2>& bit_metrics,
                 std::vector<limb>& decisions)
    {
        const bool merges = here.ending_bit >= 0;
        const auto metric_through = [&](std::uint32_t state, std::uint32_t choice) {
            const std::uint32_t branch = branch_into(here, state, choice);
            return metrics_[origin(here, branch)] + bit_metrics[label(here, branch)];
        };
        std::fill(decisions.begin(), decisions.end(), 0);
        for (std::uint32_t state = 0; state < 1U << (here.branch_bits - merges); ++state) {
            double metric = metric_through(state, 0);
            if (merges) {
                const double other = metric_through(state, 1);
                decisions[state / 64] |= limb{other < metric} << state % 64;
                metric = std::min(metric, other);
            }
            next_metrics_[state] = metric;
        }
        metrics_.swap(next_metrics_);
    }

    trellis_shape shape_;
    std::vector<double> metrics_;
    std::vector<double> next_metrics_;
    std::vector<std::vector<limb>> decisions_;
};

} // namespace

std::string trellis_obstacle(const code_tables& code)
{
    return shape_of(code).branches > most_branches
               ? "its trellis has over 2^21 branches at one bit, or over 2^27 in all"
               : "";
}

decoder_pointer make_trellis(const code_tables& code, const block_options& options)
{
    trellis_shape shape = shape_of(code);
    if (options.max_work.value_or(most_branches) >= shape.branches)
        return std::make_unique<trellis>(code, std::move(shape));
    return nullptr;
}

} // namespace gr::mldecode::block
