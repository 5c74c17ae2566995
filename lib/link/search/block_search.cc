// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/search/block_search.h"

#include "link/search/crc_search.h"
#include "link/search/feedback.h"
#include "link/search/uncoded_search.h"

namespace gr::mldecode::link {

bool correct_plainly(const block_format& link, int word, bytes& block, double risk)
{
    std::vector<reed_solomon::correction> found;
    if (!link.outer ||
        !link.outer->solve(link.outer->syndrome_of(&block[word], link.depth), {}, found) ||
        link.outer->chance(static_cast<int>(found.size()), 0) > risk)
        return false;
    for (const auto& [place, flips] : found)
        block[place * link.depth + word] ^= flips;
    return true;
}

bool correct_every_word(const block_format& link, bytes& block, double risk)
{
    for (int word = 0; word < link.depth; ++word)
        if (!correct_plainly(link, word, block, risk))
            return false;
    return true;
}

trial_budget::trial_budget(const block_format& link, std::int64_t max_work)
    : search_budget(max_work, link.depth, link.correctable() / link.depth)
{
}

std::optional<bytes> search_block(const block_format& link, const received_block& frame,
                                  inner_decoder& decoder, trial_budget& budget)
{
    if (!link.code)
        return search_uncoded(link, frame, budget);
    if (link.outer)
        return decode_with_feedback(link, frame, decoder, budget);
    return link.crc ? search_list(link, *link.crc, frame, decoder, budget) : std::nullopt;
}

bool search_allowance::grants(std::int64_t start, std::int64_t length)
{
    constexpr int frames_saved_up = 2;
    if (paid_until_ > start)
        return false;
    paid_until_ =
        std::max(paid_until_, start - frames_saved_up * length) + length / for_each_frame_;
    return true;
}

} // namespace gr::mldecode::link
