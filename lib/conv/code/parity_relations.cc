// SPDX-License-Identifier: GPL-3.0-or-later

// Finds the relations by Gaussian elimination, taking in code bits outwards from one period until
// the wanted bit is a sum of them. That gives the shortest sums.

#include "conv/code/parity_relations.h"

#include "conv/code/remembered.h"

#include <algorithm>
#include <bitset>

namespace gr::mldecode::conv {
namespace {

// Steps on either side of the period that a sum may reach, and code bits that it may draw on.
constexpr int reach = 320;
constexpr int most_code_bits = 512;

using input_set = std::bitset<2 * reach + 128>;
using code_bit_set = std::bitset<most_code_bits>;

class elimination
{
public:
    explicit elimination(const conv_code& code)
        : code_(code), branches_(code),
          // No minimal sum is longer than the memory times the period.
          furthest_(std::min(reach, (branches_.memory + 2) * code.period()))
    {
    }

    // Inputs are numbered from the period's first step.
    static input_set input(int index) { return input_set().set(index + reach + 32); }

    input_set inputs_of(int offset) const
    {
        const auto [index, output] = locate(offset);
        input_set inputs;
        for (int age = 0; age <= branches_.memory; ++age)
            if (branches_.taps[output] >> age & 1U)
                inputs |= input(index - age);
        return inputs;
    }

    bool is_inverted(int offset) const { return branches_.inverted >> locate(offset).second & 1U; }

    // Takes in code bits at next_offset(0), next_offset(1), ... until they sum to `wanted`.
    template <class Offsets>
    std::optional<parity_sum> express(const input_set& wanted, const Offsets& next_offset) const
    {
        std::vector<row> basis;
        row rest{wanted, {}, 0};
        for (int taken = 0; rest.inputs.any(); ++taken) {
            if (taken == most_code_bits || std::abs(locate(next_offset(taken)).first) > furthest_)
                return std::nullopt;
            row added{inputs_of(next_offset(taken)), code_bit_set().set(taken), 0};
            for (const row& earlier : basis)
                added.reduce_by(earlier);
            if (added.inputs.none())
                continue;
            while (!added.inputs[added.pivot])
                ++added.pivot;
            rest.reduce_by(added);
            basis.push_back(added);
        }
        parity_sum sum;
        for (int taken = 0; taken < most_code_bits; ++taken) {
            if (rest.code_bits[taken]) {
                sum.offsets.push_back(next_offset(taken));
                sum.constant ^= is_inverted(next_offset(taken));
            }
        }
        std::sort(sum.offsets.begin(), sum.offsets.end());
        return sum;
    }

private:
    struct row {
        input_set inputs;
        code_bit_set code_bits;
        std::size_t pivot;

        void reduce_by(const row& other)
        {
            if (inputs[other.pivot]) {
                inputs ^= other.inputs;
                code_bits ^= other.code_bits;
            }
        }
    };

    // The step and the polynomial of a sent code bit.
    std::pair<int, int> locate(int offset) const
    {
        const int sent = code_.sent_per_period();
        const int column = (offset % sent + sent) % sent;
        const int place = code_.sent_places()[column];
        return {(offset - column) / sent * code_.period() + place / branches_.outputs,
                place % branches_.outputs};
    }

    const conv_code& code_;
    trellis branches_;
    int furthest_;
};

std::optional<parity_relations> solve(const conv_code& code)
{
    const elimination solver(code);
    const int sent = code.sent_per_period();
    parity_relations found;

    for (int index = 0; index < code.period(); ++index) {
        const auto centre = static_cast<int>(code.code_bits_in(index));
        const auto outwards = [centre](int n) { return centre + (n % 2 ? -(n + 1) / 2 : n / 2); };
        const auto sum = solver.express(elimination::input(index), outwards);
        if (!sum)
            return std::nullopt;
        found.inputs.push_back(*sum);
    }

    // Each check ends at a code bit of its own, so that none follows from the others.
    for (int last = 0; last < sent; ++last) {
        const auto backwards = [last](int n) { return last - 1 - n; };
        if (auto sum = solver.express(solver.inputs_of(last), backwards)) {
            sum->offsets.push_back(last);
            sum->constant ^= solver.is_inverted(last);
            found.checks.push_back(*sum);
        }
    }
    if (static_cast<int>(found.checks.size()) != sent - code.period())
        return std::nullopt;

    for (const auto* sums : {&found.checks, &found.inputs}) {
        for (const parity_sum& sum : *sums) {
            found.periods_before =
                std::max(found.periods_before, (sent - 1 - sum.offsets.front()) / sent);
            found.periods_after = std::max(found.periods_after, sum.offsets.back() / sent);
        }
    }
    return found;
}

} // namespace

std::optional<parity_relations> find_parity_relations(const conv_code& code)
{
    if (code.period() > longest_short_period)
        return std::nullopt;
    return remembered<solve>(code);
}

} // namespace gr::mldecode::conv
