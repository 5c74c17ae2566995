// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/crc_aided/packet_list.h"

#include <algorithm>
#include <tuple>

namespace gr::mldecode::block {

void packet_list::add_word(const std::vector<word_change>& changes)
{
    // A metric, the rank of the new word, and that of the packet so far. The two ranks a and b
    // leave (a + 1)(b + 1) - 1 pairs that are at least as likely, which rules most pairs out.
    std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
    for (std::size_t word = 0; word <= changes.size(); ++word) {
        const double added = word ? changes[word - 1].metric : 0;
        for (std::size_t rank = 0; rank < std::min(packets_.size(), size_ / (word + 1)); ++rank)
            pairs.emplace_back(packets_[rank].metric + added, word, rank);
    }
    const auto kept = static_cast<std::ptrdiff_t>(std::min(size_, pairs.size()));
    std::partial_sort(pairs.begin(), pairs.begin() + kept, pairs.end());
    pairs.resize(kept);

    std::vector<packet> longer;
    for (const auto& [metric, word, rank] : pairs) {
        packet& made = longer.emplace_back(packets_[rank]);
        if (word) {
            const word_change& change = changes[word - 1];
            made = {metric, made.syndrome ^ change.syndrome,
                    std::make_shared<const history>(history{change, made.changes})};
        }
    }
    packets_ = std::move(longer);
}

std::optional<std::int64_t> packet_list::apply_first_with(std::uint64_t syndrome,
                                                          std::uint8_t* bits) const
{
    const auto found = std::find_if(packets_.begin(), packets_.end(),
                                    [&](const packet& each) { return each.syndrome == syndrome; });
    if (found == packets_.end())
        return std::nullopt;
    for (const history* step = found->changes.get(); step; step = step->earlier.get())
        std::copy(step->change.bits.begin(), step->change.bits.end(),
                  bits + step->change.first_bit);
    return found - packets_.begin();
}

} // namespace gr::mldecode::block
