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

marker_search::marker_search(const link_description& link, const packet_layout& layout) : line_(link)
{
    std::vector<bits> sought{layout.marker()};
    if (layout.marker().empty()) {
        sought.clear();
        for (const link_header& header : link.headers)
            sought.push_back(bits_of(header.bits, link.header_bits));
    }
    width_ = std::min(static_cast<int>(sought[0].size()), kernels::most_taps);
    patterns_.resize(sought.size());
    for (int bit = 0; bit < width_; ++bit) {
        places_.added.push_back(layout.lead_place(bit));
        for (std::size_t i = 0; i < sought.size(); ++i)
            (sought[i][bit] ? patterns_[i].added : patterns_[i].subtracted)
                .push_back(layout.lead_place(bit));
    }
    for (int bit = 0; bit < static_cast<int>(layout.marker().size()) + link.header_bits; ++bit)
        extent_ = std::max(extent_, layout.lead_place(bit) + 1);
    tolerated_ = tolerated_errors(width_, static_cast<int>(sought.size()));
    // Noise has a share of 0 +- sqrt(pi / 2 / width), and passes about one place in 20,000. The
    // weakest signal that decodes has 0.88 +- 0.06 on 64 bits, and 0.95 or more without a code.
    constexpr double deviations = 3.9;
    threshold_ = static_cast<float>(std::min(deviations * std::sqrt(M_PI / 2 / width_), 0.82));
}

const std::vector<marker_peak>& marker_search::scan(const soft_store& store, std::int64_t first)
{
    peaks_.clear();
    soft_.resize(line_.span() + reach());
    store.copy({first}, -line_.span(), static_cast<int>(soft_.size()), soft_.data());
    const float gain = condition(soft_.data(), soft_.size());
    correlate(first, nullptr);
    // An offset hides a marker, and so would its removal if the bits around are mostly alike.
    if (measure_offsets()) {
        for (std::size_t i = 0; i < soft_.size(); ++i)
            soft_[i] -= soft_[i] == 0 ? 0 : offsets_[i / piece];
        for (float& offset : offsets_)
            offset /= gain;
        correlate(first, offsets_.data());
    }
    std::sort(peaks_.begin(), peaks_.end(), [](const auto& a, const auto& b) {
        return std::tuple(a.where.start, b.share, b.is_sliced, a.where.offset) <
               std::tuple(b.where.start, a.share, a.is_sliced, b.where.offset);
    });
    const auto is_the_same = [](const auto& a, const auto& b) {
        return a.where.start == b.where.start;
    };
    peaks_.erase(std::unique(peaks_.begin(), peaks_.end(), is_the_same), peaks_.end());
    return peaks_;
}

// True if the mean stands clear of zero anywhere.
bool marker_search::measure_offsets()
{
    constexpr float deviations = 3.5F;
    const std::size_t whole = soft_.size() / piece;
    std::vector<float> sums(whole);
    std::vector<float> squares(whole);
    for (std::size_t i = 0; i < whole; ++i) {
        const float* const values = &soft_[i * piece];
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

void marker_search::correlate(std::int64_t first, const float* offsets)
{
    const std::size_t count = reach();
    data_.resize(count);
    line_.decode(&soft_[line_.span()], count, data_.data());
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
        for (auto next = flagged.find(1); next != std::string_view::npos; next = flagged.find(1, next + 1)) {
            const auto place = static_cast<int>(next);
            const int vote = std::abs(votes[place]);
            const float sign = votes[place] > 0 ? 1 : -1;
            const float share = sign * sums[place] / totals[place];
            const bool is_sliced = vote >= width_ - 2 * tolerated_;
            if (!is_sliced && share < threshold_)
                continue;
            placement where{first + place, 0, {sign, sign}};
            where.offset = offsets ? offsets[(line_.span() + place + width_ / 2) / piece] : 0;
            peaks_.push_back({where, is_sliced, share});
        }
    }
}

} // namespace gr::mldecode::link
