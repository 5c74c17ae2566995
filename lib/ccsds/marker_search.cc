#include "ccsds/marker_search.h"

#include <algorithm>
#include <cmath>
#include <string_view>

namespace gr::mldecode::ccsds {
namespace {

// The sums begin this far before a scan's first start, to leave room for every shift.
constexpr int room = (kernels::places - marker_search::span) / 2;

// At the weakest signal that decodes, the usual marker stands 5.4 +- 0.5 above noise. Each further
// arrangement gives noise another chance.
float threshold_for(int taps, int arrangements)
{
    const double against_noise = std::sqrt(13 + 1.5 * std::log(arrangements));
    return static_cast<float>(std::min(against_noise, 0.72 * std::sqrt(taps)));
}

// Where the rows begin: the rounded soft bits, the sums of their pairs, and the differences.
// A pattern begins within a memory, of at most 31 steps, of the marker.
constexpr int pair_sums = 1024;
static_assert(kernels::places + 31 * conv::most_outputs + kernels::most_taps +
                  kernels::energy_slack <=
              pair_sums);
constexpr int pair_differences = 2 * pair_sums;

// For the code bits from `first` on that lie on one rail, which is every second.
kernels::taps taps_for(const float* signs, int width, int first)
{
    kernels::taps made;
    for (int i = 0; i < width; i += 4) {
        const int row = i + 2 >= width             ? 0
                        : signs[i] == signs[i + 2] ? pair_sums
                                                   : pair_differences;
        (signs[i] > 0 ? made.added : made.subtracted).push_back(row + first + i);
    }
    return made;
}

} // namespace

marker_search::marker_search(const format& link) : link_(link), decoder_(link)
{
    // In a transparent code, the other line bit just inverts the pattern.
    const int histories = link.link.differential && !link.transparent ? 2 : 1;
    for (int phase = 0; phase < link.period(); ++phase) {
        for (int previous = 0; previous < histories; ++previous) {
            const auto& [first, signs] = link.pattern(phase, previous);
            const int width = std::min(static_cast<int>(signs.size()), kernels::most_taps);
            variant made{phase, previous, first, width, threshold_for(width, link.arrangements()),
                         {}};
            for (const int i : {0, 1})
                made.rails[(first + i) % 2] = taps_for(&signs[i], width - i, first + i);
            variants_.push_back(made);
            read_count_ = std::max(read_count_, kernels::places + first + width);
        }
    }
    values_.resize(pair_differences + read_count_);
    energies_.resize(read_count_ + kernels::energy_slack);
}

void marker_search::scan(const soft_store& store, std::int64_t first, std::deque<placement>& found)
{
    reader_.read(store, first - room, read_count_, values_.data());
    kernels::sum_energies(values_.data(), read_count_, energies_.data());
    kernels::pair_up(values_.data(), read_count_, &values_[pair_sums], &values_[pair_differences]);
    peaks_.clear();
    std::array<std::uint8_t, span> flags{};
    for (const variant& pattern : variants_) {
        for (const int rail : {0, 1})
            kernels::correlate(values_.data(), pattern.rails[rail], sums_[rail].data());
        kernels::flag_peaks(&sums_[0][room], &sums_[1][room], link_.widest_shift,
                            &energies_[room + pattern.first], pattern.width, pattern.threshold,
                            span, flags.data());
        const std::string_view flagged(reinterpret_cast<const char*>(flags.data()), span);
        for (auto place = flagged.find(1); place != std::string_view::npos;
             place = flagged.find(1, place + 1))
            add_peaks(pattern, first, static_cast<int>(place));
    }
    std::stable_sort(peaks_.begin(), peaks_.end(), [](const peak& a, const peak& b) {
        return std::pair(a.where.start, b.strength) < std::pair(b.where.start, a.strength);
    });
    for (const peak& each : peaks_)
        found.push_back(each.where);
}

void marker_search::add_peaks(const variant& pattern, std::int64_t first, int place)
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

double marker_search::strength(const soft_store& store, const placement& where)
{
    const auto& [first, signs] = link_.pattern(where.phase, where.previous);
    store.read(where, first, static_cast<int>(signs.size()), soft_);
    double correlation = 0;
    double energy = 0;
    for (std::size_t i = 0; i < signs.size(); ++i) {
        correlation += signs[i] * soft_[i];
        energy += soft_[i] * soft_[i];
    }
    return energy > 0 ? correlation / std::sqrt(energy) : 0;
}

double marker_search::settle(const soft_store& store, placement& where)
{
    const double as_given = strength(store, where);
    if (!link_.link.differential)
        return as_given;
    placement other = where;
    other.previous ^= 1;
    const double otherwise = link_.transparent ? -as_given : strength(store, other);
    if (otherwise > as_given)
        where = other;
    return std::max(as_given, otherwise);
}

double marker_search::doubt(const soft_store& store, const placement& where)
{
    const int margin = 3 * link_.memory();
    const int period = link_.period();
    const int lead = where.phase + (margin + period - 1) / period * period;
    const int steps = lead + link_.marker_steps() + margin;
    store.read(where, -link_.code_bits_in(lead), link_.code_bits_in(steps), soft_);
    const bits marker = link_.line_bits(nullptr, 0, where.previous);
    decoder_.decode(soft_, line_);
    if (std::equal(marker.begin(), marker.end(), line_.begin() + lead))
        return 0;
    const agreement there = decoder_.agree(soft_, line_, lead, lead + link_.marker_steps());
    if (there.energy == 0)
        return 1;
    const double best = decoder_.agree(soft_, line_, link_.memory(), steps).correlation;

    line_.assign(steps, unknown_bit);
    std::copy(marker.begin(), marker.end(), line_.begin() + lead);
    const double deficit = best - decoder_.best_fit(soft_, line_);
    const double twice = 2 * link_.weakest_signal();
    const double weight = std::sqrt(twice * (1 + twice) * there.count / there.energy);
    return (weight * deficit + std::log(link_.arrangements())) /
           (link_.marker_steps() * std::log(2.0));
}

} // namespace gr::mldecode::ccsds
