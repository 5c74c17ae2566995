// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/node_sync/parity_screen.h"

#include "soft/clip.h"

#include <numeric>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/node_sync/parity_screen.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// These kernels read and write up to `symbol_slack` bytes past the end.

// paired[i] = symbols[i + distance[i % 2]]
void pair_up_kernel(const std::int8_t* HWY_RESTRICT symbols, std::array<int, 2> distance,
                    std::int64_t count, std::int8_t* HWY_RESTRICT paired)
{
    const std::int8_t* const even = symbols + distance[0];
    const std::int8_t* const odd = symbols + 1 + distance[1];
    for (std::int64_t i = 0; i < count; i += 2) {
        paired[i] = even[i];
        paired[i + 1] = odd[i];
    }
}

// The least magnitude among the symbols at i + offsets, negated if an odd number are negative.
void check_kernel(const std::int8_t* symbols, const std::vector<int>& offsets, std::int64_t count,
                  std::int8_t* outcomes)
{
    const hn::CappedTag<std::int8_t, 32> d;
    constexpr std::int64_t lanes = hn::MaxLanes(d);
    // So many vectors share the work on each offset.
    constexpr int together = 4;
    for (std::int64_t first = 0; first < count; first += together * lanes) {
        hn::Vec<decltype(d)> least[together];
        hn::Vec<decltype(d)> signs[together];
#pragma GCC unroll 4
        for (int v = 0; v < together; ++v) {
            least[v] = hn::Set(d, 63);
            signs[v] = hn::Zero(d);
        }
        for (const int offset : offsets) {
#pragma GCC unroll 4
            for (int v = 0; v < together; ++v) {
                // Without this needless limit, GCC makes the slow unaligned load twice.
                const auto some =
                    hn::Max(hn::LoadU(d, symbols + first + v * lanes + offset), hn::Set(d, -127));
                least[v] = hn::Min(least[v], hn::Abs(some));
                signs[v] = hn::Xor(signs[v], some);
            }
        }
#pragma GCC unroll 4
        for (int v = 0; v < together; ++v)
            hn::StoreU(hn::IfThenElse(hn::Lt(signs[v], hn::Zero(d)), hn::Neg(least[v]), least[v]),
                       d, outcomes + first + v * lanes);
    }
}

// Adds up rows of `width` values.
void add_rows_kernel(const std::int8_t* values, std::int64_t rows, int width, std::int16_t* sums)
{
    const hn::CappedTag<std::int16_t, 16> d;
    const hn::Rebind<std::int8_t, decltype(d)> d8;
    constexpr int lanes = hn::MaxLanes(d);
    for (int column = 0; column < width; column += lanes) {
        auto sum = hn::Zero(d);
#pragma GCC unroll 4
        for (std::int64_t row = 0; row < rows; ++row)
            sum = hn::Add(sum, hn::PromoteTo(d, hn::LoadU(d8, values + row * width + column)));
        HWY_ALIGN std::int16_t stored[lanes];
        hn::Store(sum, d, stored);
        std::copy_n(stored, std::min(lanes, width - column), sums + column);
    }
}

// The sum of the magnitudes, and that of the squares.
std::pair<int, int> moments_kernel(const std::int8_t* values, std::int64_t count)
{
    int magnitudes = 0;
    int squares = 0;
#if HWY_TARGET != HWY_SCALAR
    const hn::CappedTag<std::int8_t, 32> d;
    const hn::RebindToUnsigned<decltype(d)> du;
    const hn::Repartition<std::int16_t, decltype(d)> d16;
    const hn::Repartition<std::int32_t, decltype(d)> d32;
    constexpr std::int64_t lanes = hn::MaxLanes(d);
    auto sums = hn::Zero(hn::Repartition<std::uint64_t, decltype(d)>());
    auto square_sums = hn::Zero(d32);
    auto other_square_sums = hn::Zero(d32);
    const auto add = [&](hn::Vec<decltype(d)> some) HWY_ATTR {
        const auto pairs = hn::BitCast(d16, hn::Abs(some));
        sums = hn::Add(sums, hn::SumsOf8(hn::BitCast(du, pairs)));
        const auto even = hn::And(pairs, hn::Set(d16, 0xFF));
        const auto odd = hn::ShiftRight<8>(pairs);
        square_sums =
            hn::ReorderWidenMulAccumulate(d32, even, even, square_sums, other_square_sums);
        square_sums = hn::ReorderWidenMulAccumulate(d32, odd, odd, square_sums, other_square_sums);
    };
    std::int64_t done = 0;
    for (; done + lanes <= count; done += lanes)
        add(hn::LoadU(d, values + done));
    add(hn::IfThenElseZero(hn::FirstN(d, count - done), hn::LoadU(d, values + done)));
    magnitudes = hn::GetLane(hn::SumOfLanes(d32, hn::BitCast(d32, sums)));
    squares = hn::GetLane(hn::SumOfLanes(d32, hn::Add(square_sums, other_square_sums)));
#else
    for (std::int64_t i = 0; i < count; ++i) {
        magnitudes += std::abs(values[i]);
        squares += values[i] * values[i];
    }
#endif
    return {magnitudes, squares};
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(pair_up_kernel);
HWY_EXPORT(check_kernel);
HWY_EXPORT(add_rows_kernel);
HWY_EXPORT(moments_kernel);

namespace {

// The level. A check's weight is capped at 63, which is five times as much.
constexpr float typical_symbol = 12;
// What is left of a tally after each window. A very weak signal shows after several. The factor is
// empirical: see the weak signals of tests/conv/test_sync.py.
constexpr double fading = 0.85;
// Gaussian noise gives n symbols this evenness, which is 2 / pi, give or take the deviation over
// the root of n.
constexpr double gaussian_evenness = 0.64;
constexpr double evenness_deviation = 0.33;

} // namespace

parity_screen::parity_screen(const settings& options,
                             const std::optional<parity_relations>& relations,
                             const std::vector<hypothesis>& hypotheses)
    : code_(options.code), places_(std::lcm(code_.sent_per_period(), 2)),
      quantise_(typical_symbol, 1, no_clip, 0), terms_(hypotheses.size()),
      tallies_(hypotheses.size())
{
    if (!relations)
        return;
    const int sent = code_.sent_per_period();
    // What a symbol of the weakest signal keeps of a check's worth: the mean of tanh^2(LLR / 2).
    const double kept = 1 - std::exp(-1.45 * weakest_esn0(options.rate));
    checks_ = relations->checks;
    for (parity_sum& check : checks_) {
        for (int& offset : check.offsets)
            offset += relations->periods_before * sent;
        reach_ = std::max(reach_, check.offsets.back());
        power_ += std::pow(kept, check.offsets.size());
    }
    power_ = std::sqrt(power_ * static_cast<double>(options.look_ahead) / code_.period());

    for (std::size_t index = 0; index < hypotheses.size(); ++index) {
        const hypothesis& how = hypotheses[index];
        auto pairs = std::find_if(pairings_.begin(), pairings_.end(), [&](const pairing& known) {
            return known.distance == how.phase.distance;
        });
        if (pairs == pairings_.end())
            pairs = pairings_.insert(pairs, {how.phase.distance, {}});
        pairs->members.push_back(index);
        for (const parity_sum& check : checks_) {
            std::vector<term>& terms = terms_[index].emplace_back();
            for (int first = 0; first < places_; first += sent) {
                // The kernel counts the zeros, where the check counts the ones.
                bool fails = check.constant;
                for (const int offset : check.offsets)
                    fails ^= !how.flips(first + offset);
                terms.push_back({(first + how.offset) % places_, fails ? -1 : 1});
            }
        }
    }
}

void parity_screen::forget_all()
{
    std::fill(tallies_.begin(), tallies_.end(), std::array<tally, 1 + parts>{});
}

void parity_screen::reset()
{
    forget_all();
    usual_evenness_ = evenness_ = gaussian_evenness;
}

void parity_screen::examine(const soft_view& soft, step_range steps)
{
    for (auto& tallies : tallies_) {
        const tally past{fading * (tallies[0].passed + tallies[1].passed + tallies[2].passed),
                         fading * fading *
                             (tallies[0].variance + tallies[1].variance + tallies[2].variance)};
        tallies = {past};
    }
    const std::int64_t first = (code_.code_bits_in(steps.first) + 1) / 2 * 2;
    const std::int64_t count = std::min(code_.code_bits_in(steps.end), soft.end) - first;
    signal_may_begin_ = false;
    if (count < parts)
        return;
    const std::size_t size = count + reach_ + 2 * symbol_slack;
    symbols_.resize(size);
    paired_.resize(size);
    outcomes_.resize(size);
    quantise_(soft.at(first), count, symbols_.data());
    std::fill(symbols_.begin() + count, symbols_.end(), 0);
    watch_magnitudes(count);
    for (const pairing& pairs : pairings_)
        tally_checks(pairs, first, count);
}

void parity_screen::tally_checks(const pairing& pairs, std::int64_t first, std::int64_t count)
{
    const std::int8_t* symbols = symbols_.data();
    if (pairs.distance != std::array{0, 0}) {
        HWY_DYNAMIC_DISPATCH(pair_up_kernel)(symbols, pairs.distance, count + reach_,
                                             paired_.data());
        symbols = paired_.data();
    }
    // Rows hold each place equally often, and fill vectors if they can.
    const int width = std::lcm(places_, 16) <= 112 ? std::lcm(places_, 16) : places_;
    const std::int64_t rows = count / width;
    const auto phase = static_cast<int>(first % places_);
    sums_.resize(width);
    for (std::size_t check = 0; check < checks_.size(); ++check) {
        HWY_DYNAMIC_DISPATCH(check_kernel)(symbols, checks_[check].offsets, count,
                                           outcomes_.data());
        for (int part = 0; part < parts; ++part) {
            const std::int64_t row = rows * part / parts;
            const std::int64_t height = rows * (part + 1) / parts - row;
            const std::int8_t* const outcomes = outcomes_.data() + row * width;
            HWY_DYNAMIC_DISPATCH(add_rows_kernel)(outcomes, height, width, sums_.data());
            const double variance =
                HWY_DYNAMIC_DISPATCH(moments_kernel)(outcomes, height * width).second /
                static_cast<double>(places_);
            for (const std::size_t member : pairs.members) {
                tally& total = tallies_[member][1 + part];
                for (const term& each : terms_[member][check]) {
                    int passed = 0;
                    for (int at = each.place - phase + (each.place < phase ? places_ : 0);
                         at < width; at += places_)
                        passed += sums_[at];
                    total.passed += each.sign * passed;
                    total.variance += variance;
                }
            }
        }
    }
}

void parity_screen::watch_magnitudes(std::int64_t count)
{
    const std::int64_t length = count / parts;
    std::array<double, parts> evenness{};
    for (int part = 0; part < parts; ++part) {
        const auto [sum, squares] =
            HWY_DYNAMIC_DISPATCH(moments_kernel)(symbols_.data() + part * length, length);
        evenness[part] = squares > 0 ? 1.0 * sum * sum / squares / static_cast<double>(length) : 0;
    }
    signal_may_begin_ = std::max(evenness[1], evenness[2]) - usual_evenness_ >
                        2.7 * evenness_deviation / std::sqrt(length);
    evenness_ = std::max(evenness[0], gaussian_evenness - 0.1);
}

double parity_screen::score(std::size_t index) const
{
    double best = checks_.empty() ? 0 : -100;
    tally suffix;
    for (auto part = tallies_[index].rbegin(); part != tallies_[index].rend(); ++part) {
        suffix = {suffix.passed + part->passed, suffix.variance + part->variance};
        if (suffix.variance > 0)
            best = std::max(best, suffix.passed / std::sqrt(suffix.variance));
    }
    return best;
}

} // namespace gr::mldecode::conv
#endif
