// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/packets/marker_search.h"

#include "common/sum_of.h"
#include "link/signal/chance.h"
#include "soft/scaling.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>

namespace gr::mldecode::link {
namespace {

// An offset is measured on three such pieces together.
constexpr int piece = 32;

} // namespace

marker_search::marker_search(const link_description& link, const packet_layout& layout,
                             bool may_equalise)
    : line_(link)
{
    std::vector<bits> sought{layout.marker()};
    if (layout.marker().empty()) {
        sought.clear();
        for (const link_header& header : link.headers)
            sought.push_back(bits_of(header.bits, link.header_bits));
    }
    width_ = std::min(static_cast<int>(sought.at(0).size()), kernels::most_taps);
    patterns_.resize(sought.size());
    for (int bit = 0; bit < width_; ++bit) {
        places_.added.push_back(layout.lead_place(bit));
        for (std::size_t i = 0; i < sought.size(); ++i)
            (sought[i][bit] ? patterns_[i].added : patterns_[i].subtracted)
                .push_back(layout.lead_place(bit));
    }
    for (int bit = 0; bit < static_cast<int>(layout.marker().size()) + link.header_bits; ++bit)
        extent_ = std::max(extent_, layout.lead_place(bit) + 1);
    const std::vector<link_header> headers = headers_of(link);
    const auto is_uncoded = [&](const link_header& header) { return !link.code || !header.coded; };
    if (may_equalise && !link.block_interleaver &&
        std::any_of(headers.begin(), headers.end(), is_uncoded))
        context_ = most_before - line_code::longest_span;
    tolerated_ = tolerated_errors(width_, static_cast<int>(sought.size()));
    // Noise has a share of 0 +- sqrt(pi / 2 / width), and passes about one place in 20,000. The
    // weakest signal that decodes has 0.88 +- 0.06 on 64 bits, and 0.95 or more without a code.
    constexpr double deviations = 3.9;
    threshold_ = static_cast<float>(std::min(deviations * std::sqrt(M_PI / 2 / width_), 0.82));
}

const std::vector<marker_peak>& marker_search::scan(const soft_store& store, std::int64_t first)
{
    peaks_.clear();
    const int before = line_.span() + context_;
    soft_.resize(before + reach());
    store.copy({first}, -before, static_cast<int>(soft_.size()), soft_.data());
    const float gain = condition(soft_.data(), soft_.size());
    correlate(&soft_[context_], first);
    scan_beside_offsets(&soft_[context_], first, gain);
    if (context_ > 0)
        scan_equalised(first);
    // At each start, the best of the equalised peaks stands, and the best of the others.
    std::stable_sort(peaks_.begin(), peaks_.end(), [](const auto& a, const auto& b) {
        return std::tuple(a.where.start, !a.equalised.empty(), b.share) <
               std::tuple(b.where.start, !b.equalised.empty(), a.share);
    });
    const auto is_the_same = [](const auto& a, const auto& b) {
        return a.where.start == b.where.start && a.equalised.empty() == b.equalised.empty();
    };
    peaks_.erase(std::unique(peaks_.begin(), peaks_.end(), is_the_same), peaks_.end());
    return peaks_;
}

// An offset hides a marker, and so would its removal if the bits around are mostly alike.
void marker_search::scan_beside_offsets(const float* soft, std::int64_t first, float gain)
{
    if (!measure_offsets(soft))
        return;
    cleaned_.resize(line_.span() + span + extent_);
    for (std::size_t i = 0; i < cleaned_.size(); ++i)
        cleaned_[i] = soft[i] == 0 ? 0 : soft[i] - offsets_[i / piece];
    const std::size_t known = peaks_.size();
    correlate(cleaned_.data(), first);
    for (std::size_t i = known; i < peaks_.size(); ++i) {
        placement& where = peaks_[i].where;
        where.offset = offsets_[(line_.span() + where.start - first + width_ / 2) / piece] / gain;
    }
}

void marker_search::scan_equalised(std::int64_t first)
{
    equaliser_.load(soft_.data(), static_cast<int>(soft_.size()));
    cleaned_.resize(soft_.size());
    if (!equaliser_.holds_weak_signal() || !equaliser_.equalise(cleaned_.data()))
        return;
    const std::vector<float> ratios(cleaned_.begin() + context_, cleaned_.end());
    condition(cleaned_.data(), cleaned_.size());
    const std::size_t known = peaks_.size();
    correlate(&cleaned_[context_], first);
    for (std::size_t i = known; i < peaks_.size(); ++i) {
        marker_peak& peak = peaks_[i];
        const auto lead = ratios.begin() + (peak.where.start - first);
        peak.equalised.assign(lead, lead + line_.span() + extent_);
        for (float& ratio : peak.equalised)
            ratio *= peak.where.signs[0];
        peak.is_sliced = false;
    }
}

// True if the mean stands clear of zero anywhere.
bool marker_search::measure_offsets(const float* soft)
{
    constexpr float deviations = 3.5F;
    const std::size_t whole = (line_.span() + span + extent_) / piece;
    std::vector<float> sums(whole);
    std::vector<float> squares(whole);
    for (std::size_t i = 0; i < whole; ++i) {
        const float* const values = soft + i * piece;
        sums[i] = sum_of(piece, [&](int k) { return values[k]; });
        squares[i] = sum_of(piece, [&](int k) { return values[k] * values[k]; });
    }
    bool is_clear = false;
    offsets_.resize(whole + 1);
    for (std::size_t i = 0; i <= whole; ++i) {
        const std::size_t middle = std::clamp<std::size_t>(i, 1, whole - 2);
        const float sum = sums[middle - 1] + sums[middle] + sums[middle + 1];
        const float energy = squares[middle - 1] + squares[middle] + squares[middle + 1];
        offsets_[i] = sum / (3 * piece);
        is_clear |= sum * sum > deviations * deviations * energy;
    }
    return is_clear;
}

// `soft` begins the line code's span before the first start.
void marker_search::correlate(const float* soft, std::int64_t first)
{
    const std::size_t count = span + extent_;
    data_.resize(count);
    line_.decode(soft + line_.span(), count, data_.data());
    for (std::vector<std::int16_t>* row : {&values_, &magnitudes_, &signs_})
        row->resize(count);
    constexpr int most = std::numeric_limits<std::int16_t>::max() / kernels::most_taps;
    scale_soft_bits(data_.data(), count, {most / 4.0F, 1, most, most}, values_.data());
    std::transform(values_.begin(), values_.end(), magnitudes_.begin(),
                   [](std::int16_t value) { return std::max<std::int16_t>(value, -value); });
    std::transform(values_.begin(), values_.end(), signs_.begin(),
                   [](std::int16_t value) { return std::clamp<std::int16_t>(value, -1, 1); });

    std::array<std::int16_t, span> totals, sums, votes;
    kernels::correlate(magnitudes_.data(), places_, totals.data());
    for (const kernels::taps& pattern : patterns_) {
        kernels::correlate(signs_.data(), pattern, votes.data());
        // Few places have even so many right hard decisions.
        const auto fewest = static_cast<std::int16_t>(width_ * threshold_ * 0.7F);
        const std::int16_t fewest_inverted = line_.ignores_polarity() ? 2 * width_ : fewest;
        std::array<char, span> flags;
        for (int place = 0; place < span; ++place)
            flags[place] = (votes[place] >= fewest) | (votes[place] <= -fewest_inverted);
        const std::string_view flagged(flags.data(), span);
        if (flagged.find(1) != std::string_view::npos)
            kernels::correlate(values_.data(), pattern, sums.data());
        for (auto next = flagged.find(1); next != std::string_view::npos;
             next = flagged.find(1, next + 1)) {
            const auto place = static_cast<int>(next);
            const int vote = std::abs(votes[place]);
            const float sign = votes[place] > 0 ? 1 : -1;
            const float share = sign * sums[place] / totals[place];
            const bool is_sliced = vote >= width_ - 2 * tolerated_;
            if (!is_sliced && share < threshold_)
                continue;
            peaks_.push_back({{first + place, 0, {sign, sign}}, is_sliced, share, {}});
        }
    }
}

} // namespace gr::mldecode::link
