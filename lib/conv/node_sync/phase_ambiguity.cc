// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/node_sync/phase_ambiguity.h"

#include <set>

namespace gr::mldecode::conv {
namespace {

// The parity checks that a hypothesis expects of the input, over two periods. Hypotheses that
// expect the same cannot be told apart.
std::set<std::vector<std::int64_t>> expected_checks(const hypothesis& how,
                                                    const parity_relations& relations, int sent)
{
    std::set<std::vector<std::int64_t>> checks;
    for (const int period : {relations.periods_before, relations.periods_before + 1}) {
        for (const parity_sum& check : relations.checks) {
            std::vector<std::int64_t> terms;
            bool constant = check.constant;
            for (const int offset : check.offsets) {
                terms.push_back(how.source(period * sent + offset));
                constant ^= how.flips(period * sent + offset);
            }
            std::sort(terms.begin(), terms.end());
            const std::int64_t shift = terms[0] / (2 * sent) * (2 * sent);
            for (std::int64_t& term : terms)
                term -= shift;
            terms.push_back(constant);
            checks.insert(terms);
        }
    }
    return checks;
}

// `late` is the place that is taken from the next pair, or -1.
hypothesis of_rails(bool swapped, std::array<bool, 2> negated, int late)
{
    hypothesis how{{}, 0, ""};
    for (int place = 0; place < 2; ++place) {
        const int rail = place ^ int{swapped};
        how.phase.distance[place] = rail - place + (place == late ? 2 : 0);
        how.phase.signs[place] = negated[place] ? -1 : 1;
        how.name += std::string(place ? ", " : "") + (negated[place] ? "-" : "") + "IQ"[rail] +
                    (place == late ? "+1" : "");
    }
    return how;
}

// Turns come before mirrors, as the likelier of two that the code cannot tell apart.
std::vector<hypothesis> phases_of(modulation symbols)
{
    if (symbols == modulation::bpsk)
        return {{}, {{{}, {-1, -1}}, 0, "-I"}};
    std::vector<hypothesis> phases;
    for (int late = -1; late < (symbols == modulation::oqpsk ? 2 : 0); ++late)
        for (const bool mirrored : {false, true})
            for (const bool first : {false, true})
                for (const bool swapped : {false, true})
                    phases.push_back(
                        of_rails(swapped, {first, (first != swapped) != mirrored}, late));
    return phases;
}

} // namespace

std::vector<hypothesis> hypotheses_for(const settings& options,
                                       const std::optional<parity_relations>& relations)
{
    const int sent = options.code.sent_per_period();
    std::vector<hypothesis> all;
    std::set<std::set<std::vector<std::int64_t>>> seen;
    for (hypothesis how : phases_of(options.symbols))
        for (how.offset = 0; how.offset < sent; ++how.offset)
            if (!relations || seen.insert(expected_checks(how, *relations, sent)).second)
                all.push_back(how);
    return all;
}

soft_view hypothesis_view::of(const soft_view& soft, const hypothesis& how, step_range steps)
{
    soft_view shown = soft;
    if (how.phase.distance == std::array{0, 0} && !how.flips(0) && !how.flips(1)) {
        shown.first -= how.offset;
        shown.end -= how.offset;
        return shown;
    }
    shown.first = code_.code_bits_in(steps.first);
    shown.end = code_.code_bits_in(steps.end);
    mapped_.resize(std::max<std::size_t>(mapped_.size(), shown.end - shown.first));
    const std::int64_t first = shown.first + how.offset;
    map_iq({soft.data, soft.first, soft.end}, first, how.phase.from(first), shown.end - shown.first,
           mapped_.data());
    shown.data = mapped_.data();
    return shown;
}

} // namespace gr::mldecode::conv
