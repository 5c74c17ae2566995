// SPDX-License-Identifier: GPL-3.0-or-later

#include "block/list/box_and_match.h"

#include "block/basis/kernels.h"
#include "common/interruption.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mldecode::block {
namespace {

// A box holds about 2^3 halves, so that pairing them takes about as long as making them.
constexpr int box_bits = 3;
constexpr std::int64_t work_to_store = 50;
constexpr std::int64_t work_per_pair = 10;

} // namespace

box_and_match::box_and_match(const code_tables& code, const reliable_basis& basis, best_words& best)
    : code_(code), basis_(basis), best_(best)
{
}

void box_and_match::run(int count, std::int64_t& budget)
{
    band_ = std::clamp(std::ilogb(count) - box_bits, 0, code_.checks);
    // Where the band has run out of checks, fewer halves make as many pairs.
    count = std::min(count, static_cast<int>(std::sqrt(std::ldexp(count, band_ + box_bits + 1))));
    load_bits();
    load_checks();
    make_halves(count);
    budget -= work_to_store * static_cast<std::int64_t>(halves_.size());
    fill_boxes();
    const limb boxes = limb{1} << band_;
    for (limb box = 0; box < boxes; ++box)
        if (const limb other_box = box ^ (syndrome_ & (boxes - 1)); box <= other_box)
            if (!match(box, other_box, budget))
                return;
}

limb box_and_match::key_of(int rank) const
{
    limb key = 0;
    for (int bit = 0; bit < std::min(64, code_.checks); ++bit)
        key |= limb{basis_.involves(check_in_key(bit), rank)} << bit;
    return key;
}

void box_and_match::load_bits()
{
    ranks_ = basis_.ranks();
    band_ranks_ = {};
    for (int bit = 0; bit < band_; ++bit) {
        ranks_.push_back(basis_.own_rank(check_in_key(bit)));
        flip_bit(band_ranks_.data(), ranks_.back());
    }
    std::sort(ranks_.begin(), ranks_.end());
    metrics_.clear();
    keys_.clear();
    for (const int rank : ranks_) {
        metrics_.push_back(basis_.reliability(rank));
        keys_.push_back(key_of(rank));
    }
    syndrome_ = key_of(basis_.syndrome_rank());
}

void box_and_match::load_checks()
{
    for (int bit = 0; bit < 64; ++bit) {
        const bool in_key = band_ + bit < std::min(64, code_.checks);
        const float added = in_key ? basis_.check_metrics()[check_in_key(band_ + bit)] : 0;
        float* const sums = byte_metrics_[bit / 8].data();
        const int known = 1 << bit % 8;
        for (int lower = 0; lower < known; ++lower)
            sums[known + lower] = sums[lower] + added;
    }
}

// About `count` sets of flips have no higher metric than this.
float box_and_match::metric_holding(int count) const
{
    const int bits = static_cast<int>(metrics_.size());
    const auto enough = metrics_.begin() + std::min(bits, std::ilogb(count) + 1);
    double highest = std::min(best_.limit(), std::accumulate(metrics_.begin(), enough, 0.0));
    // The first census finds the scale for the second.
    for (int round = 0; round < 2 && highest > 0; ++round) {
        const double width = highest / (census_bins - 1);
        std::array<double, census_bins> sets{};
        count_subsets(metrics_.data(), bits, 1 / width, sets.data());
        std::partial_sum(sets.begin(), sets.end(), sets.begin());
        const auto bin = std::lower_bound(sets.begin(), sets.end(), count) - sets.begin();
        highest = width * (static_cast<double>(bin) + (round == 0 ? 2 : 0.25));
    }
    return static_cast<float>(highest);
}

// They come by their number of flips, so where many tie, those with the fewest are kept.
void box_and_match::make_halves(std::size_t count)
{
    const float highest = metric_holding(static_cast<int>(count));
    const int bits = static_cast<int>(metrics_.size());
    halves_.resize(count);
    links_.resize(count);
    halves_[0] = {0, 0, 0};
    links_[0] = {0, -1};
    std::size_t made = 1;
    for (std::size_t next = 0; next < made && made < count; ++next) {
        const half parent = halves_[next];
        for (int bit = links_[next].bit + 1; bit < bits && made < count; ++bit, ++made) {
            const float metric = parent.metric + metrics_[bit];
            if (metric > highest)
                break;
            halves_[made] = {parent.key ^ keys_[bit], metric, static_cast<int>(made)};
            links_[made] = {parent.index, bit};
        }
    }
    halves_.resize(made);
}

// A counting sort.
void box_and_match::fill_boxes()
{
    const limb mask = (limb{1} << band_) - 1;
    box_starts_.assign(mask + 2, 0);
    for (const half& each : halves_)
        ++box_starts_[each.key & mask];
    std::partial_sum(box_starts_.begin(), box_starts_.end(), box_starts_.begin());
    boxed_.resize(halves_.size());
    for (const half& each : halves_)
        boxed_[--box_starts_[each.key & mask]] = each;
}

float box_and_match::metric_beyond_band(limb key) const
{
    const auto of_byte = [&](int byte) { return byte_metrics_[byte][key >> 8 * byte & 255]; };
    return ((of_byte(0) + of_byte(1)) + (of_byte(2) + of_byte(3))) +
           ((of_byte(4) + of_byte(5)) + (of_byte(6) + of_byte(7)));
}

// False if the budget ran out.
bool box_and_match::match(limb box, limb other_box, std::int64_t& budget)
{
    const half* const others_end = boxed_.data() + box_starts_[other_box + 1];
    for (int place = box_starts_[box]; place < box_starts_[box + 1]; ++place) {
        stop_if_interrupted(place);
        const half& first = boxed_[place];
        const half* second = box == other_box ? &first + 1 : boxed_.data() + box_starts_[other_box];
        const std::int64_t work = work_per_pair * (others_end - second);
        if (work > budget)
            return false;
        budget -= work;
        const limb key = first.key ^ syndrome_;
        auto slack = static_cast<float>(best_.limit() - first.metric);
        for (; second < others_end; ++second) {
            if (second->metric + metric_beyond_band((key ^ second->key) >> band_) >= slack)
                continue;
            if (best_.work_per_offer() > budget)
                return false;
            budget -= best_.work_per_offer();
            offer(first, *second);
            slack = static_cast<float>(best_.limit() - first.metric);
        }
    }
    return true;
}

void box_and_match::offer(const half& first, const half& second)
{
    packed_bits flipped{};
    for (int index : {first.index, second.index})
        for (; index > 0; index = links_[index].parent)
            if (const int rank = ranks_[links_[index].bit]; !has_bit(band_ranks_.data(), rank))
                flip_bit(flipped.data(), rank);
    best_.offer(flipped);
}

} // namespace gr::mldecode::block
