// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/syndrome/error_corrector.h"

#include "soft/scaling.h"

namespace gr::mldecode::conv {
namespace {

// The search for a clean start looks at so many checks.
constexpr step fewest_steps = 64;
// A few soft bits tell the level well enough, since the proof holds at any.
constexpr std::size_t sampling_stride = 240;

} // namespace

std::optional<error_corrector> error_corrector::of(const conv_code& code)
{
    const auto table = error_table::of(code);
    auto proof = table ? distance_proof::of(code) : std::nullopt;
    if (!proof)
        return std::nullopt;
    return error_corrector(code.k() - 1, *table, std::move(*proof));
}

step_range error_corrector::correct(const soft_view& soft, step_range judged,
                                    syndrome_former& former, std::vector<step_range>& doubts)
{
    constexpr step most_steps = distance_proof::most_steps;
    constexpr int block = distance_proof::block_steps;
    constexpr step_range nothing{0, 0};
    if (judged.size() < fewest_steps || judged.size() > most_steps)
        return nothing;
    symbols_.resize(2 * most_steps + symbol_slack);
    failed_.resize(most_steps / 32 + syndrome_former::word_slack);
    errors_.resize(2 * most_steps);

    // Where as many checks hold as an error can reach, none is left over from before.
    former.pack_failures(failed_.data());
    const std::uint64_t opening = failed_[0] | std::uint64_t{failed_[1]} << 32;
    std::uint64_t troubled = opening;
    for (int ahead = 1; ahead < memory_; ++ahead)
        troubled |= opening >> ahead;
    const int first = __builtin_ctzll(~troubled | std::uint64_t{1} << 32);
    if (first == 32)
        return nothing;
    failed_[0] &= ~0U << first;

    std::int8_t* const symbols = symbols_.data();
    std::fill_n(symbols + 2 * judged.size(), symbol_slack, 0);
    const soft_pointer given = soft.at(2 * judged.first);
    const soft_level level = measure_level(given, 2 * judged.size(), sampling_stride);
    if (!scale_if_finite(given, 2 * judged.size(), level.gain_to(error_table::typical), 127,
                         symbols))
        return nothing;
    former.fetch_ahead();
    if (!proof_.take(symbols, judged.size()))
        return nothing;
    former.fetch_ahead();

    const auto* const magnitudes = reinterpret_cast<const std::uint8_t*>(symbols);
    const int end = static_cast<int>(judged.size()) - error_table::look_ahead;
    int* const errors = errors_.data();
    const int* const errors_end = table_.find_errors(
        reinterpret_cast<const std::uint8_t*>(failed_.data()), end, magnitudes, errors);
    former.flip(errors, errors_end);

    const step_range proved{(first + block - 1) / block * block, end / block * block};
    proof_.find_doubts(magnitudes, proved, errors, errors_end, doubts);
    former.fetch_ahead();
    for (step_range& doubt : doubts)
        doubt = {judged.first + doubt.first, judged.first + doubt.end};
    return {judged.first + proved.first, judged.first + proved.end};
}

} // namespace gr::mldecode::conv
