// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/slip.h"

#include <algorithm>

namespace gr::mldecode::link {
namespace {

window inverted_from(int step, const format& link, window frame, inner_decoder& decoder)
{
    const auto first = frame.soft.begin() + link.code_bits_in(step);
    std::transform(first, frame.soft.end(), first, std::negate<>());
    frame.next_strength = -frame.next_strength;
    frame.decode(link, decoder);
    return frame;
}

// One word, from `before` up to a place and from `behind` after it.
class splices
{
public:
    splices(const reed_solomon& code, const std::uint8_t* before, const std::uint8_t* behind,
            std::size_t stride)
        : code_(code), syndromes_(code.length() + 1, code.syndrome_of(behind, stride))
    {
        for (int place = 0; place < code.length(); ++place) {
            const std::uint8_t flips = before[place * stride] ^ behind[place * stride];
            syndromes_[place + 1] = syndromes_[place];
            code.add(syndromes_[place + 1], {place, flips});
        }
    }

    // The place with the fewest errors, if that is clearly not the block's first or last.
    std::optional<int> best(trial_budget& budget)
    {
        constexpr int coarse = 4;
        const int length = code_.length();
        std::pair fewest{too_many, 0};
        for (int place = coarse / 2; place < length; place += coarse)
            fewest = std::min(fewest, {errors_at(place, budget), place});
        if (fewest.first == too_many)
            return {};
        const int near = fewest.second;
        for (int place = std::max(near - coarse, 0); place <= std::min(near + coarse, length);
             ++place)
            fewest = std::min(fewest, {errors_at(place, budget), place});
        constexpr int clearly = 3;
        const int at_ends = std::min(errors_at(0, budget), errors_at(length, budget));
        if (budget.left == 0 || fewest.first + clearly > at_ends)
            return {};
        return fewest.second;
    }

private:
    static constexpr int too_many = reed_solomon::full_length;

    int errors_at(int place, trial_budget& budget)
    {
        if (budget.left == 0)
            return too_many;
        --budget.left;
        return code_.solve(syndromes_[place], {}, found_) ? static_cast<int>(found_.size())
                                                          : too_many;
    }

    const reed_solomon& code_;
    std::vector<reed_solomon::syndrome> syndromes_;
    std::vector<reed_solomon::correction> found_;
};

} // namespace

std::optional<window> undo_slip(const format& link, const window& frame, inner_decoder& decoder,
                                trial_budget& budget)
{
    // Differential coding rides through a slip, and an upright next sync word rules one out.
    if (!link.outer || (link.differential && link.is_transparent()) ||
        frame.next_strength > clear_sync_word || frame.sync_word_strength < clear_sync_word)
        return {};
    // The Chase search keeps at least half of the trials.
    trial_budget share = budget;
    share.left /= 2;
    budget.left -= share.left;

    const int depth = link.depth;
    const bytes before = frame.block(link);
    const bytes behind = inverted_from(0, link, frame, decoder).block(link);
    std::optional<window> corrected;
    for (int word = 0; word < depth && !corrected; ++word)
        if (const auto place =
                splices(*link.outer, &before[word], &behind[word], depth).best(share))
            corrected =
                inverted_from(frame.block_step + 8 * (*place * depth + word), link, frame, decoder);
    budget.left += share.left;
    return corrected;
}

} // namespace gr::mldecode::link
