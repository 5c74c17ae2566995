// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/search/crc_search.h"

#include "conv/code/encoder.h"
#include "link/search/competing_paths.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {
namespace {

constexpr double shortest_odds = 1000;
// Of a list, so that its memory stays small.
constexpr std::int64_t most_listed_bits = 1 << 24;
constexpr std::int64_t most_trellis_nodes = 1 << 26;

// How much less likely than the best word a believable one can be. Negative if none is.
double affordable_log_odds(const block_format& link, const frame_check& crc,
                           const received_block& frame, inner_decoder& decoder)
{
    std::vector<float> soft_line;
    decoder.weigh(frame.soft, frame.known, soft_line);
    const soft_block soft(link, frame, soft_line);
    double log_odds = crc.code().width() * std::log(2.0) - std::log(shortest_odds);
    for (const competing_path& path : soft.competing_paths)
        log_odds -= std::log1p(std::exp(-path.log_odds));
    // Erased bits tie, and so pass for one path, but each halves the word's probability.
    const auto ties = std::count(soft.reliability.begin(), soft.reliability.end(), 0.0F);
    return log_odds - static_cast<double>(ties) * std::log(2.0);
}

// The soft bits from the block's start, with erasures where the code is punctured.
std::vector<float> word_up_to(int end, const received_block& frame, const conv_code& code)
{
    const int steps = end - frame.block_step;
    std::vector<float> word(steps * code.polys().size());
    const float* const soft = &frame.soft[code.code_bits_in(frame.block_step)];
    conv::for_each_sent(code, frame.block_step, steps,
                        [&](conv::step sent, conv::step place) { word[place] = soft[sent]; });
    return word;
}

} // namespace

bool bears_out_crc(const block_format& link, const received_block& frame, inner_decoder& decoder)
{
    constexpr double far_above = 4;
    const int length = link.code_bits_in(frame.end_step) - link.code_bits_in(frame.block_step);
    const bool is_clean = frame.fit.signal_to_noise() > far_above * link.weakest_signal() &&
                          frame.fit.count > 0.98 * length;
    return is_clean || (link.crc && affordable_log_odds(link, *link.crc, frame, decoder) >= 0);
}

std::optional<bytes> search_list(const block_format& link, const frame_check& crc,
                                 const received_block& frame, inner_decoder& decoder,
                                 trial_budget& budget)
{
    const int memory = link.memory();
    const int longest = frame.end_step - frame.block_step + 2 * memory;
    if (!link.code || memory > longest_searched_memory ||
        std::int64_t{longest} << memory > most_trellis_nodes)
        return {};
    const conv_code& code = *link.code;
    const double affordable = affordable_log_odds(link, crc, frame, decoder);
    if (affordable < 0)
        return {};

    std::int64_t state = 0;
    for (int step = frame.block_step - memory; step < frame.block_step; ++step)
        state = state << 1 | (frame.known[step] == unknown_bit ? frame.line : frame.known)[step];
    conv_list_decoder& list = decoder.list_from(state);

    const auto size =
        std::min<std::int64_t>({(budget.left + 1) / 2, most_listed_bits / longest,
                                static_cast<std::int64_t>(crc.code().safe_list_size())});
    // What follows a block protects its last bits, but behind a burst there is only noise.
    for (const int beyond : {2 * memory, 0}) {
        const std::vector<float> word = word_up_to(frame.end_step + beyond, frame, code);
        const std::size_t steps = word.size() / code.polys().size();
        bits lines(1 + size * steps);
        std::vector<double> metrics(size);
        const std::size_t listed =
            list.decode(word.data(), word.size(), size, &lines[1], metrics.data());
        for (std::size_t rank = 0; rank < listed && budget.left > 0; ++rank) {
            if ((metrics[0] - metrics[rank]) * frame.fit.weight() > affordable)
                break;
            --budget.left;
            lines[rank * steps] = state & 1;
            bytes block = link.block_at(&lines[rank * steps + 1]);
            if (link.passes_crc(block))
                return block;
        }
    }
    return {};
}

} // namespace gr::mldecode::link
