// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/sync_word_search.h"

#include "link/stream/offset.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string_view>

namespace gr::mldecode::link {
namespace {

// The sums begin this far before a scan's first start, to leave room for every shift.
constexpr int room = (kernels::places - sync_word_search::span) / 2;

// At the weakest signal that decodes, the usual sync word stands 5.4 +- 0.5 above noise. Each
// further phase ambiguity gives noise another chance.
float threshold_for(int taps, int ambiguities)
{
    const double against_noise = std::sqrt(13 + 1.5 * std::log(ambiguities));
    return static_cast<float>(std::min(against_noise, 0.72 * std::sqrt(taps)));
}

// A mean within this many standard errors of zero is no offset.
constexpr float significant = 3;

// Where the rows begin: the rounded soft bits, the sums of their pairs, and the differences.
// A pattern begins within a memory, of at most 31 steps, of the sync word.
constexpr int pair_sums = 1024;
static_assert(kernels::places + 31 * conv::most_outputs + kernels::most_taps +
                  kernels::energy_slack <=
              pair_sums);
constexpr int pair_differences = 2 * pair_sums;

// For the code bits from `first` on that lie on one rail, which is every second.
kernels::taps taps_for(const std::uint8_t* code_bits, int width, int first)
{
    kernels::taps made;
    for (int i = 0; i < width; i += 4) {
        const int row = i + 2 >= width                     ? 0
                        : code_bits[i] == code_bits[i + 2] ? pair_sums
                                                           : pair_differences;
        (code_bits[i] ? made.added : made.subtracted).push_back(row + first + i);
    }
    return made;
}

template <class Visit>
void for_each_flagged(const std::array<std::uint8_t, sync_word_search::span>& flags,
                      const Visit& visit)
{
    const std::string_view flagged(reinterpret_cast<const char*>(flags.data()), flags.size());
    for (auto place = flagged.find(1); place != std::string_view::npos;
         place = flagged.find(1, place + 1))
        visit(static_cast<int>(place));
}

} // namespace

sync_word_search::sync_word_search(const format& link) : link_(link), decoder_(link)
{
    // In a transparent code, the other line bit just inverts the pattern.
    const int histories = link.differential && !link.is_transparent() ? 2 : 1;
    for (int phase = 0; phase < link.period(); ++phase) {
        for (int previous = 0; previous < histories; ++previous) {
            const auto& [first, code_bits] = link.pattern_as_sent(phase, previous);
            const int width = std::min(static_cast<int>(code_bits.size()), kernels::most_taps);
            const int ones = std::accumulate(code_bits.begin(), code_bits.begin() + width, 0);
            variant made{phase,
                         previous,
                         first,
                         width,
                         threshold_for(width, link.phase_ambiguities()),
                         2 * ones - width,
                         {}};
            for (const int i : {0, 1})
                made.rails[(first + i) % 2] = taps_for(&code_bits[i], width - i, first + i);
            variants_.push_back(made);
            read_count_ = std::max(read_count_, kernels::places + first + width);
        }
    }
    values_.resize(pair_differences + read_count_);
    energies_.resize(read_count_ + kernels::energy_slack);
    totals_.resize(read_count_ + 1);
    if (!link.code)
        slicer_.emplace(link);
}

void sync_word_search::scan(const soft_store& store, std::int64_t first,
                            std::deque<placement>& found)
{
    reader_.read(store, first - room, read_count_, values_.data());
    kernels::sum_energies(values_.data(), read_count_, energies_.data());
    kernels::pair_up(values_.data(), read_count_, &values_[pair_sums], &values_[pair_differences]);
    const bool seeks_beside_offsets = may_have_offset();
    if (seeks_beside_offsets)
        std::inclusive_scan(values_.begin(), values_.begin() + read_count_, totals_.begin() + 1,
                            std::plus<>(), 0);
    peaks_.clear();
    std::array<std::uint8_t, span> flags{};
    for (const variant& pattern : variants_) {
        for (const int rail : {0, 1})
            kernels::correlate(values_.data(), pattern.rails[rail], sums_[rail].data());
        kernels::flag_peaks(&sums_[0][room], &sums_[1][room], link_.widest_shift,
                            &energies_[room + pattern.first], pattern.width, pattern.threshold,
                            span, flags.data());
        for_each_flagged(flags, [&](int place) { add_peaks(pattern, first, place); });
        if (seeks_beside_offsets)
            add_peaks_beside_offsets(pattern, first);
    }
    if (slicer_)
        slicer_->scan(store, first, span, peaks_);
    std::stable_sort(peaks_.begin(), peaks_.end(), [](const auto& a, const auto& b) {
        return std::pair(a.where.start, b.strength) < std::pair(b.where.start, a.strength);
    });
    // Several of the searches may have found one sync word.
    for (const sync_word_peak& peak : peaks_) {
        const auto here = std::find_if(found.rbegin(), found.rend(), [&](const placement& other) {
            return other.start != peak.where.start || other.has_phase_of(peak.where);
        });
        if (here == found.rend() || here->start != peak.where.start)
            found.push_back(peak.where);
    }
}

void sync_word_search::add_peaks(const variant& pattern, std::int64_t first, int place)
{
    const std::int32_t* const energy = &energies_[room + place + pattern.first];
    const float noise = std::sqrt(static_cast<float>(energy[pattern.width] - energy[0]) + 1);
    const float even = sums_[0][room + place];
    for (int shift = -link_.widest_shift; shift <= link_.widest_shift; shift += 2) {
        const float odd = sums_[1][room + place + shift];
        const bool as_one = link_.widest_shift == 0;
        const std::array signs{std::copysign(1.0F, as_one ? even + odd : even),
                               std::copysign(1.0F, as_one ? even + odd : odd)};
        const float strength = (signs[0] * even + signs[1] * odd) / noise;
        if (strength > pattern.threshold)
            peaks_.push_back(
                {{first + place, shift, signs, pattern.phase, pattern.previous}, strength});
    }
}

// By the means of overlapping stretches about as long as a sync word. Noise passes one scan in 25.
bool sync_word_search::may_have_offset() const
{
    constexpr int stretch = 64;
    for (int end = read_count_; end >= stretch; end -= stretch / 2) {
        const std::int16_t* const values = &values_[end - stretch];
        const auto total =
            static_cast<float>(std::accumulate(values, values + stretch, std::int16_t{0}));
        if (total * total > significant * significant *
                                static_cast<float>(energies_[end] - energies_[end - stretch]))
            return true;
    }
    return false;
}

// An offset adds to the energy and hides a sync word, so here each place's own mean is taken off.
void sync_word_search::add_peaks_beside_offsets(const variant& pattern, std::int64_t first)
{
    const int width = pattern.width;
    const std::int32_t* const totals = &totals_[room + pattern.first];
    const std::int32_t* const energies = &energies_[room + pattern.first];
    const auto count = static_cast<float>(width);
    const float balance = static_cast<float>(pattern.balance) / count;
    const auto centred = [&](int place) {
        const auto total = static_cast<float>(totals[place + width] - totals[place]);
        const auto energy = static_cast<float>(energies[place + width] - energies[place]);
        const auto sum = static_cast<float>(sums_[0][room + place] + sums_[1][room + place]);
        const float scatter = energy - total * total / count + 1;
        return std::array{total, sum - balance * total, scatter};
    };
    const float threshold = pattern.threshold * pattern.threshold * (1 - balance * balance);
    std::array<std::uint8_t, span> flags;
    for (int place = 0; place < span; ++place) {
        const auto [total, sum, scatter] = centred(place);
        flags[place] = std::min(total * total / (significant * significant) - scatter,
                                sum * sum - threshold * scatter) > 0;
    }
    for_each_flagged(flags, [&](int place) {
        const auto [total, sum, scatter] = centred(place);
        const float sign = std::copysign(1.0F, sum);
        peaks_.push_back({{first + place, 0, {sign, sign}, pattern.phase, pattern.previous},
                          sign * sum / std::sqrt(std::max(scatter, 1.0F))});
    });
}

double sync_word_search::strength(const soft_store& store, const placement& where)
{
    const auto& [first, code_bits] = link_.pattern(where.phase, where.previous);
    store.read(where, first, static_cast<int>(code_bits.size()), soft_);
    const agreement fit = kernels::agree(soft_.data(), code_bits.data(), code_bits.size());
    const double soft = fit.energy > 0 ? fit.correlation / std::sqrt(fit.energy) : 0;
    const double hard = slicer_ ? slicer_->strength(store, where) : 0;
    if (std::fabs(hard) <= std::fabs(soft))
        return soft;
    return link_.differential ? std::copysign(hard, soft) : hard;
}

bool sync_word_search::is_sliced(const soft_store& store, const placement& where)
{
    return slicer_ && slicer_->strength(store, where) > 0;
}

float sync_word_search::offset(const soft_store& store, const placement& where) const
{
    const auto& [first, code_bits] = link_.pattern(where.phase, where.previous);
    return measured_offset(store, where, first, code_bits);
}

double sync_word_search::settle(const soft_store& store, placement& where)
{
    const double as_given = strength(store, where);
    if (!link_.differential)
        return as_given;
    placement other = where;
    other.previous ^= 1;
    const double otherwise = link_.is_transparent() ? -as_given : strength(store, other);
    if (otherwise > as_given)
        where = other;
    return std::max(as_given, otherwise);
}

double sync_word_search::doubt(const soft_store& store, const placement& where)
{
    const int margin = 3 * link_.memory();
    const int period = link_.period();
    const int lead = where.phase + (margin + period - 1) / period * period;
    const int steps = lead + link_.sync_word_steps() + margin;
    store.read(where, -link_.code_bits_in(lead), link_.code_bits_in(steps), soft_);
    const bits sync_word = link_.line_bits(nullptr, 0, where.previous);
    decoder_.decode(soft_, line_);
    if (std::equal(sync_word.begin(), sync_word.end(), line_.begin() + lead))
        return 0;
    const agreement there = decoder_.agree(soft_, line_, lead, lead + link_.sync_word_steps());
    if (there.energy == 0)
        return 1;
    const double best = decoder_.agree(soft_, line_, link_.memory(), steps).correlation;

    line_.assign(steps, unknown_bit);
    std::copy(sync_word.begin(), sync_word.end(), line_.begin() + lead);
    const double deficit = best - decoder_.best_fit(soft_, line_);
    const double twice = 2 * link_.weakest_signal();
    const double weight = std::sqrt(twice * (1 + twice) * there.count / there.energy);
    return (weight * deficit + std::log(link_.phase_ambiguities())) /
           (link_.sync_word_steps() * std::log(2.0));
}

} // namespace gr::mldecode::link
