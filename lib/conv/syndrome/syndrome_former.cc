// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/syndrome/syndrome_former.h"

#include "soft/hard_decisions.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "conv/syndrome/syndrome_former.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::conv::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

// sums = (base & kept) + constant + the product of `hard` and `factor`, without its lowest word.
HWY_INLINE void add_product(const std::uint64_t* hard, std::uint64_t factor, std::size_t words,
                            const std::uint64_t* base, std::uint64_t kept, std::uint64_t constant,
                            std::uint64_t* sums)
{
#if HWY_TARGET == HWY_SCALAR
    for (std::size_t word = 0; word < words; ++word) {
        std::uint64_t sum = (base[word] & kept) ^ constant;
        for (std::uint64_t left = factor; left; left &= left - 1) {
            const int up = __builtin_ctzll(left);
            sum ^= hard[word] >> 1 >> (63 - up) ^ hard[word + 1] << up;
        }
        sums[word] = sum;
    }
#else
    const hn::Full128<std::uint64_t> d;
    const auto by = hn::Set(d, factor);
    auto pair = hn::LoadU(d, hard);
    auto first = hn::CLMulLower(pair, by);
    for (std::size_t word = 0; word < words; word += 2) {
        const auto second = hn::CLMulUpper(pair, by);
        pair = hn::LoadU(d, hard + word + 2);
        const auto third = hn::CLMulLower(pair, by);
        const auto before =
            hn::Xor(hn::And(hn::LoadU(d, base + word), hn::Set(d, kept)), hn::Set(d, constant));
        hn::StoreU(hn::Xor3(before, hn::InterleaveUpper(d, first, second),
                            hn::InterleaveLower(d, second, third)),
                   d, sums + word);
        first = third;
    }
#endif
}

void add_up_kernel(const std::uint64_t* hard, const packed_sum& sum, std::size_t words,
                   std::uint64_t* sums)
{
    constexpr std::uint64_t all = ~std::uint64_t{0};
    add_product(hard, sum.factors[0], words, hard, sum.takes_own ? all : 0, sum.constant ? all : 0,
                sums);
    for (std::size_t further = 1; further < sum.factors.size(); ++further)
        add_product(hard + further, sum.factors[further], words, sums, all, 0, sums);
}

// The ones among bits [first, end).
int count_ones_kernel(const std::uint64_t* words, std::size_t first, std::size_t end)
{
    if (first >= end)
        return 0;
    const std::size_t last = (end - 1) / 64;
    int count = 0;
    for (std::size_t word = first / 64; word <= last; ++word)
        count += __builtin_popcountll(words[word]);
    const std::uint64_t before = words[first / 64] & ~(~std::uint64_t{0} << first % 64);
    const std::uint64_t after = words[last] >> (end - 1) % 64 >> 1;
    return count - __builtin_popcountll(before) - __builtin_popcountll(after);
}

// Gathers every second bit of `words` words, where the others are 0.
void pack_even_kernel(const std::uint64_t* sums, std::size_t words, std::uint32_t* packed)
{
    const hn::ScalableTag<std::uint64_t> d;
    const hn::Rebind<std::uint32_t, decltype(d)> d32;
    for (std::size_t word = 0; word < words; word += hn::MaxLanes(d)) {
        auto bits = hn::LoadU(d, sums + word);
        bits = hn::And(hn::Or(bits, hn::ShiftRight<1>(bits)), hn::Set(d, 0x3333333333333333));
        bits = hn::And(hn::Or(bits, hn::ShiftRight<2>(bits)), hn::Set(d, 0x0F0F0F0F0F0F0F0F));
        bits = hn::And(hn::Or(bits, hn::ShiftRight<4>(bits)), hn::Set(d, 0x00FF00FF00FF00FF));
        bits = hn::And(hn::Or(bits, hn::ShiftRight<8>(bits)), hn::Set(d, 0x0000FFFF0000FFFF));
        hn::StoreU(hn::TruncateTo(d32, hn::Or(bits, hn::ShiftRight<16>(bits))), d32, packed + word);
    }
}

// Writes `count` bits as bytes, and nothing beyond: bit 2 * first, and every second one after.
void unpack_even_kernel(const std::uint64_t* sums, std::size_t first, std::size_t count,
                        std::uint8_t* bits)
{
    std::size_t done = 0;
#if HWY_TARGET != HWY_SCALAR
    // Each packed byte goes to four lanes, which test one of its even bits each.
    const hn::CappedTag<std::uint8_t, 32> d;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    const auto place = hn::Add(hn::Iota(d, 0), hn::Set(d, first % 4));
    const auto source = hn::ShiftRight<2>(place);
    const auto even_bits =
        hn::BitCast(d, hn::Set(hn::Repartition<std::uint32_t, decltype(d)>(), 0x40100401));
    const auto tested = hn::TableLookupBytes(even_bits, hn::And(place, hn::Set(d, 3)));
    const auto* packed = reinterpret_cast<const std::uint8_t*>(sums) + first / 4;
    for (; done + lanes <= count; done += lanes, packed += lanes / 4) {
        const auto spread = hn::TableLookupBytes(hn::LoadDup128(d, packed), source);
        hn::StoreU(hn::Min(hn::And(spread, tested), hn::Set(d, 1)), d, bits + done);
    }
#endif
    for (; done < count; ++done)
        bits[done] = sums[(first + done) / 32] >> 2 * ((first + done) % 32) & 1U;
}

} // namespace
} // namespace gr::mldecode::conv::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::conv {

HWY_EXPORT(add_up_kernel);
HWY_EXPORT(count_ones_kernel);
HWY_EXPORT(pack_even_kernel);
HWY_EXPORT(unpack_even_kernel);

namespace {

// Spares a rate 1/2 code the divisions, which show in a clean window's time.
step divided(step value, step by)
{
    return by <= 2 ? value >> (by - 1) : value / by;
}

// The index of the first soft bit with the least magnitude, where NaN has none.
std::size_t find_weakest(soft_pointer soft, std::size_t count)
{
    // With its index below its bit pattern, the least magnitude is the answer, and needs no branch.
    std::uint64_t least = ~std::uint64_t{0};
    for (std::size_t i = 0; i < count; ++i) {
        const float magnitude = std::max(0.0F, std::fabs(soft[i]));
        std::uint32_t pattern;
        std::memcpy(&pattern, &magnitude, sizeof pattern);
        least = std::min(least, std::uint64_t{pattern} << 32 | i);
    }
    return static_cast<std::uint32_t>(least);
}

} // namespace

packed_sum::packed_sum(const parity_sum& sum, int shift) : constant(sum.constant)
{
    factors.resize(std::max(1, (sum.offsets.back() + shift + 63) / 64));
    for (const int offset : sum.offsets) {
        if (const int before = offset + shift - 1; before < 0)
            takes_own = true;
        else
            factors[before / 64] |= std::uint64_t{1} << (63 - before % 64);
    }
}

syndrome_former::syndrome_former(conv_code code, parity_relations relations)
    : code_(std::move(code)), relations_(std::move(relations))
{
    const int shift = relations_.periods_before * code_.sent_per_period();
    for (const parity_sum& check : relations_.checks)
        checks_.emplace_back(check, shift);
    for (const parity_sum& input : relations_.inputs)
        input_sums_.emplace_back(input, shift);
}

step syndrome_former::reach() const
{
    return (std::max(relations_.periods_before, relations_.periods_after) + 1) * code_.period();
}

step_range syndrome_former::check(const soft_view& soft, step_range steps)
{
    const step period = code_.period();
    const step sent = code_.sent_per_period();
    const step first_read = divided(steps.first + period - 1, period);
    const step end_read = std::min(divided(steps.end, period), divided(soft.end, sent));
    first_period_ = first_read + relations_.periods_before;
    const step judged = std::max<step>(0, end_read - relations_.periods_after - first_period_);
    periods_ = judged;
    words_ = (judged * sent + 63) / 64;
    failures_found_ = 0;
    if (judged == 0)
        return {steps.first, steps.first};

    const std::size_t count = (end_read - first_read) * sent;
    if (const std::size_t size = count / 64 + 2 * word_slack; hard_.size() < size) {
        for (auto* words : {&hard_, &period_starts_, &failed_, &sums_})
            words->resize(size);
        for (std::size_t bit = 0; bit < 64 * size; bit += sent)
            period_starts_[bit / 64] |= std::uint64_t{1} << bit % 64;
    }
    const std::int64_t end = end_read * sent;
    ahead_ = {soft.at(end).address(),
              soft.at(std::min<std::int64_t>(end + count, soft.end)).address()};
    ahead_.fetch();
    pack_hard_decisions(soft.at(first_read * sent), count, hard_.data());

    run_checks();
    failures_found_ = HWY_DYNAMIC_DISPATCH(count_ones_kernel)(failed_.data(), 0, judged * sent);
    return {first_period_ * period, (first_period_ + judged) * period};
}

void syndrome_former::run_checks()
{
    ahead_.fetch();
    std::uint64_t* const failed = failed_.data();
    std::fill_n(failed, words_, 0);
    for (const packed_sum& check : checks_) {
        HWY_DYNAMIC_DISPATCH(add_up_kernel)(hard_.data(), check, words_, sums_.data());
        for (std::size_t word = 0, words = words_; word < words; ++word)
            failed[word] |= sums_[word] & period_starts_[word];
    }
    failed[words_ - 1] &= ~std::uint64_t{0} >> (64 * words_ - periods_ * code_.sent_per_period());
}

void syndrome_former::flip_weakest(const soft_view& soft)
{
    const step period = code_.period();
    const step sent = code_.sent_per_period();
    // Runs this far apart involve different hard decisions.
    find_failures(relations_.periods_before * period, runs_);
    const std::int64_t first_read = (first_period_ - relations_.periods_before) * sent;
    const soft_pointer read = soft.at(first_read);
    for (const step_range& run : runs_) {
        const std::int64_t first = (divided(run.first, period) - first_period_) * sent;
        const std::int64_t end = divided(run.end, period) * sent - first_read;
        const std::size_t index = first + find_weakest(read + first, end - first);
        hard_[index / 64] ^= std::uint64_t{1} << index % 64;
        ahead_.fetch();
    }
    if (!runs_.empty())
        run_checks();
}

void syndrome_former::pack_failures(std::uint32_t* failed) const
{
    HWY_DYNAMIC_DISPATCH(pack_even_kernel)(failed_.data(), words_, failed);
    ahead_.fetch();
}

void syndrome_former::flip(const int* indices, const int* end)
{
    const unsigned first = relations_.periods_before * code_.sent_per_period();
    for (; indices != end; ++indices)
        hard_[(first + *indices) / 64] ^= std::uint64_t{1} << (first + *indices) % 64;
    ahead_.fetch();
}

int syndrome_former::failures_in(step_range steps) const
{
    const auto bit_of = [this](step time) {
        const step periods = divided(time, code_.period());
        return std::clamp<step>(periods - first_period_, 0, periods_) * code_.sent_per_period();
    };
    return HWY_DYNAMIC_DISPATCH(count_ones_kernel)(failed_.data(), bit_of(steps.first),
                                                   bit_of(steps.end));
}

double syndrome_former::failures_per_error() const
{
    // Checks that fail in the same period count once.
    std::vector<int> offsets;
    for (const parity_sum& check : relations_.checks)
        offsets.insert(offsets.end(), check.offsets.begin(), check.offsets.end());
    std::sort(offsets.begin(), offsets.end());
    const auto distinct = std::unique(offsets.begin(), offsets.end()) - offsets.begin();
    return static_cast<double>(distinct) / code_.sent_per_period();
}

void syndrome_former::find_failures(step gap, std::vector<step_range>& failures) const
{
    failures.clear();
    ahead_.fetch();
    const step period = code_.period();
    const auto sent = static_cast<unsigned>(code_.sent_per_period());
    const auto start_of = [&](std::size_t bit) {
        return (first_period_ + (sent == 2 ? bit / 2 : static_cast<unsigned>(bit) / sent)) * period;
    };
    // Failures this many bits after another certainly join it.
    const step near = std::min<step>(63, divided(gap + period - 1, period) * sent);
    const std::uint64_t joined = ~std::uint64_t{0} >> (63 - near);
    const auto add_runs_of = [&](std::size_t word) {
        for (std::uint64_t failed = failed_[word]; failed;) {
            const int lowest = __builtin_ctzll(failed);
            const std::uint64_t run = failed & joined << lowest;
            failed ^= run;
            const step first = start_of(64 * word + lowest);
            const step end = start_of(64 * word + 63 - __builtin_clzll(run)) + period;
            if (failures.empty() || first - failures.back().end >= gap)
                failures.emplace_back().first = first;
            failures.back().end = end;
        }
    };
    // Few words hold a failure, and a branch on each word would be mispredicted at those.
    for (std::size_t first = 0; first < words_; first += 64) {
        std::uint64_t nonzero = 0;
        for (std::size_t word = std::min(first + 64, words_); word-- > first;)
            nonzero = 2 * nonzero + (failed_[word] != 0);
        for (; nonzero; nonzero &= nonzero - 1)
            add_runs_of(first + __builtin_ctzll(nonzero));
    }
}

void syndrome_former::read_inputs(step_range steps, std::uint8_t* bits)
{
    const step period = code_.period();
    const step sent = code_.sent_per_period();
    const step skipped = steps.first - first_period_ * period;
    std::uint64_t* const sums = sums_.data();
    if (sent == 2 && period == 1) {
        HWY_DYNAMIC_DISPATCH(add_up_kernel)(hard_.data(), input_sums_[0], words_, sums);
        ahead_.fetch();
        HWY_DYNAMIC_DISPATCH(unpack_even_kernel)(sums, skipped, steps.size(), bits);
        ahead_.fetch();
        return;
    }
    const std::size_t end = skipped + steps.size();
    inputs_.resize(std::max(inputs_.size(), end));
    std::uint8_t* const inputs = inputs_.data();
    for (step index = 0; index < period; ++index) {
        HWY_DYNAMIC_DISPATCH(add_up_kernel)(hard_.data(), input_sums_[index], words_, sums);
        ahead_.fetch();
        for (std::size_t now = index, bit = 0; now < end; now += period, bit += sent)
            inputs[now] = sums[bit / 64] >> bit % 64 & 1U;
    }
    ahead_.fetch();
    std::copy_n(inputs + skipped, steps.size(), bits);
    ahead_.fetch();
}

} // namespace gr::mldecode::conv
#endif
