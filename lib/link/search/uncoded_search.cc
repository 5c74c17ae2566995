// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/search/uncoded_search.h"

#include "common/error_patterns.h"
#include "link/search/competing_paths.h"
#include "link/signal/crc_risk.h"
#include "soft/equaliser.h"

#include <cmath>

namespace gr::mldecode::link {
namespace {

// Log-likelihood ratios of all the frame's line bits.
std::vector<float> ratios_of(const block_format& link, const received_block& frame)
{
    std::vector<float> ratios(frame.soft.size());
    equaliser fit;
    fit.load(frame.soft.data(), static_cast<int>(frame.soft.size()));
    fit.equalise(ratios.data());
    link.line_coding.pin(frame.data_before, &ratios[frame.block_step - frame.data_before.size()]);
    return ratios;
}

// Tries the likeliest error patterns against the CRC. `failed` is the block that was tried before.
std::optional<bytes> flip_bits(const block_format& link, const frame_check& crc,
                               const float* ratios, const bytes& failed, trial_budget& budget)
{
    // No CRC is long enough to bear out a pattern with such log odds against it.
    constexpr double longest_odds = 30;
    const soft_block soft(link, ratios, 1, longest_odds);
    const std::vector<std::uint64_t> syndromes = crc.code().flip_syndromes(8L * link.block_size);
    const auto syndrome_of = [&](int place, unsigned flips) {
        std::uint64_t sum = 0;
        for (; flips != 0; flips &= flips - 1)
            sum ^= syndromes[8 * place + 7 - __builtin_ctz(flips)];
        return sum;
    };
    std::vector<doubtful_bit> doubtful;
    double log_none_wrong = 0;
    for (const competing_path& path : soft.competing_paths) {
        doubtful.push_back({static_cast<int>(doubtful.size()), path.log_odds, 0});
        for (const auto& [place, flips] : path.changes)
            doubtful.back().syndrome ^= syndrome_of(place, flips);
        log_none_wrong -= std::log1p(std::exp(-path.log_odds));
    }

    bits frame;
    append_bits(soft.block.data(), soft.block.size(), frame);
    const std::uint64_t syndrome = crc.code().syndrome(frame.data(), frame.size());
    error_patterns patterns(std::move(doubtful), budget.left);
    search_history none;
    search_history& history = budget.history ? *budget.history : none;
    crc_risk risk(crc, history, 0);
    if (soft.block == failed) {
        risk.pass_over(std::exp(log_none_wrong), true);
        if (!patterns.advance())
            return {};
    }
    while (budget.left > 0 && risk.admit(std::exp(log_none_wrong - patterns.log_odds()))) {
        --budget.left;
        if (patterns.syndrome() == syndrome) {
            risk.teach(history, true);
            bytes block = soft.block;
            for (const int path : patterns.places(patterns.id()))
                soft.competing_paths[path].apply(0, 1, block);
            return block;
        }
        if (!patterns.advance())
            break;
    }
    risk.teach(history, false);
    return {};
}

std::optional<bytes> correct_words(const block_format& link, const float* ratios,
                                   trial_budget& budget)
{
    const reed_solomon& code = link.outer_code();
    const double longest_odds =
        longest_searched_odds(ratios, 8 * link.block_size, code.parity() * link.depth);
    return search_words(code, soft_block(link, ratios, 1, longest_odds), budget);
}

} // namespace

std::optional<bytes> search_uncoded(const block_format& link, const received_block& frame,
                                    trial_budget& budget)
{
    const std::vector<float> ratios = ratios_of(link, frame);
    const float* const block = &ratios[frame.block_step];
    if (link.outer)
        return correct_words(link, block, budget);
    return link.crc ? flip_bits(link, *link.crc, block, frame.block(link), budget) : std::nullopt;
}

} // namespace gr::mldecode::link
