// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/packets/header_reader.h"

#include "common/pattern_count.h"
#include "link/signal/agreement.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {
namespace {

// A header is tried unless the likeliest has these log odds against it.
constexpr float longest_odds = 5;
constexpr std::size_t most_tried = 4;

bool announce_the_same(const link_header& a, const link_header& b)
{
    return std::tie(a.frame_size, a.parity, a.coded, a.randomized) ==
           std::tie(b.frame_size, b.parity, b.coded, b.randomized);
}

int best_of(const std::vector<float>& scores)
{
    return static_cast<int>(std::max_element(scores.begin(), scores.end()) - scores.begin());
}

} // namespace

double sighting::log_likelihood(const link_header& header) const
{
    double sum = 0;
    for (std::size_t bit = 0; bit < ratios.size(); ++bit)
        sum += header.bits >> bit & 1 ? ratios[ratios.size() - 1 - bit] : 0;
    return sum;
}

void sighting::take_in(const sighting& plain)
{
    marker.where = plain.marker.where;
    marker.is_sliced = plain.marker.is_sliced;
    log_chance = std::min(log_chance, plain.log_chance);
    is_convincing |= plain.is_convincing;
    plain_headers = plain.plain_headers;
    for (const int header : plain.headers)
        if (plain.is_plain(header) && std::count(headers.begin(), headers.end(), header) == 0)
            headers.push_back(header);
}

header_reader::header_reader(const link_description& link, const packet_layout& layout)
    : layout_(layout), line_(link), headers_(headers_of(link)),
      width_(link.headers.empty() ? 0 : link.header_bits)
{
}

// As sighting::log_likelihood(), for all headers at once and a byte at a time.
void header_reader::score(const std::vector<float>& ratios)
{
    scores_.assign(headers_.size(), 0);
    for (int lowest = 0; lowest < width_; lowest += 8) {
        std::array<float, 256> sums{};
        for (int bit = 0; bit < std::min(8, width_ - lowest); ++bit)
            for (int rest = 0; rest < 1 << bit; ++rest)
                sums[1 << bit | rest] = sums[rest] + ratios[width_ - 1 - lowest - bit];
        for (std::size_t i = 0; i < headers_.size(); ++i)
            scores_[i] += sums[headers_[i].bits >> lowest & 0xFF];
    }
}

std::vector<int> header_reader::likeliest() const
{
    const float least = scores_[best_of(scores_)] - longest_odds;
    std::vector<int> likely;
    for (int i = 0; i < static_cast<int>(scores_.size()); ++i)
        if (scores_[i] >= least)
            likely.push_back(i);
    std::stable_sort(likely.begin(), likely.end(),
                     [&](int a, int b) { return scores_[a] > scores_[b]; });
    std::vector<int> distinct;
    for (auto next = likely.begin(); next != likely.end() && distinct.size() < most_tried; ++next)
        if (std::none_of(distinct.begin(), distinct.end(), [&](int earlier) {
                return announce_the_same(headers_[earlier], headers_[*next]);
            }))
            distinct.push_back(*next);
    return distinct;
}

sighting header_reader::read(const soft_store& store, const marker_peak& marker)
{
    bits known = layout_.marker();
    const auto marker_size = static_cast<int>(known.size());
    const int size = marker_size + width_;
    int extent = 0;
    for (int bit = 0; bit < size; ++bit)
        extent = std::max(extent, layout_.lead_place(bit) + 1);
    if (marker.equalised.empty()) {
        store.read(marker.where, -line_.span(), line_.span() + extent, soft_);
    } else {
        soft_ = marker.equalised;
        condition(soft_.data(), soft_.size());
    }
    float* const line = &soft_[line_.span()];
    data_.resize(extent);
    line_.decode(line, extent, data_.data());
    std::vector<float> lead(size);
    for (int bit = 0; bit < size; ++bit)
        lead[bit] = data_[layout_.lead_place(bit)];

    sighting made{marker, 0, {lead.begin() + marker_size, lead.end()}, {0}, {0}};
    if (width_ > 0) {
        for (float& ratio : made.ratios)
            ratio = ratio > 0 ? 1 : -1;
        score(made.ratios);
        const int sliced = best_of(scores_);

        // So few bits tell the noise only roughly, and must not claim more than an Es/N0 of 9 dB.
        constexpr double most_weight = 32;
        const bits ones(soft_.size(), 1);
        const agreement level = kernels::agree(soft_.data(), ones.data(), soft_.size());
        const double ratio = level.blind_signal_to_noise();
        const double weight =
            std::min(4 * std::sqrt(ratio * (ratio + 0.5) * level.count / (level.energy + 1e-30)),
                     most_weight);
        for (float& value : soft_)
            value *= static_cast<float>(weight);
        // Behind a scrambler, the header's bits share line bits with the marker's.
        line_.pin(known, line);
        line_.decode(line + marker_size, width_, made.ratios.data());
        score(made.ratios);
        made.headers = likeliest();
        const auto same = std::find_if(made.headers.begin(), made.headers.end(), [&](int each) {
            return announce_the_same(headers_[each], headers_[sliced]);
        });
        made.plain_headers = {made.headers[0], same == made.headers.end() ? sliced : *same};
        if (same == made.headers.end() && marker.is_sliced)
            made.headers.push_back(sliced);
        const bits header = bits_of(headers_[made.headers[0]].bits, width_);
        known.insert(known.end(), header.begin(), header.end());
    }

    // A header that can be almost anything says nothing, and would only loosen the bound.
    const double choices = std::log(static_cast<double>(headers_.size()));
    const bool is_telling = choices < 0.75 * width_ * std::log(2.0);
    lead.resize(is_telling ? size : marker_size);
    double against = 0;
    for (std::size_t bit = 0; bit < lead.size(); ++bit) {
        against += (lead[bit] > 0) == (known[bit] != 0) ? 0 : std::fabs(lead[bit]);
        lead[bit] = std::fabs(lead[bit]);
    }
    made.log_chance = log_count_within(lead, against) + (is_telling ? choices : 0) -
                      static_cast<double>(lead.size()) * std::log(2.0);
    // A short marker can do no better than to fit exactly.
    constexpr double convincing = -16;
    const double best =
        (is_telling ? choices : 0) - static_cast<double>(lead.size()) * std::log(2.0);
    made.is_convincing = made.log_chance < std::max(convincing, best + 1.5);
    if (!marker.equalised.empty())
        made.plain_headers.clear();
    return made;
}

} // namespace gr::mldecode::link
