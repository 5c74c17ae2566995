// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/sequential/beam.h"

#include "common/interruption.h"

#include <algorithm>
#include <cstring>

namespace gr::mldecode::conv {
namespace {

constexpr step checkpoint_steps = 32;
constexpr int metric_shift = 48;
constexpr int place_shift = 32;
constexpr std::uint64_t metric_mask = 0xFFFFULL << metric_shift;
constexpr std::uint64_t place_mask = 0xFFFFULL << place_shift;
constexpr std::uint64_t inputs_mask = 0xFFFFFFFFULL;

std::uint64_t load_bytes(const void* from)
{
    std::uint64_t bytes;
    std::memcpy(&bytes, from, sizeof bytes);
    return bytes;
}

std::uint64_t as_byte_masks(unsigned label)
{
    std::uint8_t bytes[most_outputs];
    for (int output = 0; output < most_outputs; ++output)
        bytes[output] = label >> output & 1U ? 0xFF : 0;
    return load_bytes(bytes);
}

std::uint64_t sum_as_metric(std::uint64_t bytes)
{
    constexpr std::uint64_t even = 0x00FF00FF00FF00FF;
    return ((bytes & even) + (bytes >> 8 & even)) * 0x0001000100010001 & metric_mask;
}

constexpr int batch = 8;

// Returns how many are left. Needs room for a batch past `end`. A load may have to wait until the
// places of all earlier stores are known, so each batch is loaded before any of it is stored.
std::size_t keep_up_to(std::uint64_t limit, std::uint64_t* paths, std::uint64_t* end)
{
    std::fill_n(end, batch, ~std::uint64_t{0});
    std::size_t kept = 0;
    for (const std::uint64_t* from = paths; from < end; from += batch) {
        std::uint64_t loaded[batch];
        for (int index = 0; index < batch; ++index)
            loaded[index] = from[index];
        for (const std::uint64_t one : loaded) {
            paths[kept] = one;
            kept += one <= limit;
        }
    }
    return kept;
}

} // namespace

beam::beam(const trellis& code)
    : is_long_(code.memory >= 16), zeros_of_empty_register_(as_byte_masks(~code.inverted)),
      outputs_(as_byte_masks((1U << code.outputs) - 1)), paths_(1)
{
    for (int bit = 0; bit < 32; ++bit) {
        const std::uint64_t flipped = as_byte_masks(code.label(1U << bit) ^ code.inverted);
        auto& table = flips_[bit / 8];
        for (int lower = 0; lower < 1 << bit % 8; ++lower)
            table[(1 << bit % 8) + lower] = table[lower] ^ flipped;
    }
}

void beam::restart(std::uint32_t state)
{
    paths_[0] = best_ = state;
    size_ = 1;
    floor_ = steps_ = 0;
    history_.clear();
    checkpoints_.clear();
}

std::int64_t beam::best_metric() const
{
    return floor_ + static_cast<std::int64_t>(best_ >> metric_shift);
}

void beam::advance(const std::int8_t* received, int spread, std::optional<unsigned> known)
{
    if (steps_ > 0 && steps_ % checkpoint_steps == 0)
        checkpoint();
    if (extended_.size() < 2 * size_ + batch)
        extended_.resize(4 * size_ + batch);

    const std::uint64_t symbols = load_bytes(received) & outputs_;
    const std::uint64_t signs = symbols >> 7 & 0x0101010101010101;
    const std::uint64_t magnitudes = (symbols ^ 0xFF * signs) + signs;
    const std::uint64_t against_empty_register = zeros_of_empty_register_ ^ 0xFF * signs;
    const std::uint64_t input_flips = flips_[0][1];
    const path lowered = best_ & metric_mask;

    path best = ~path{0};
    path* next = extended_.data();
    for (const path *from = paths_.data(), *end = from + size_; from != end; ++from) {
        const path inputs = (*from << 1 | known.value_or(0)) & inputs_mask;
        const auto flips = [&](int byte) { return flips_[byte][inputs >> 8 * byte & 0xFF]; };
        const std::uint64_t against =
            against_empty_register ^ flips(0) ^ flips(1) ^ (is_long_ ? flips(2) ^ flips(3) : 0);
        const path to = ((*from & ~inputs_mask) - lowered) | inputs;
        const path first = to + sum_as_metric(against & magnitudes);
        const path second =
            known ? first : to + 1 + sum_as_metric((against ^ input_flips) & magnitudes);
        best = std::min(best, std::min(first, second));
        *next++ = first;
        if (!known)
            *next++ = second;
    }
    floor_ = best_metric();
    best_ = best;
    size_ = keep_up_to((best | ~metric_mask) + (static_cast<path>(spread) << metric_shift),
                       extended_.data(), next);
    paths_.swap(extended_);
    ++steps_;
}

std::int64_t beam::narrow_to(std::size_t width)
{
    const path* const end = paths_.data() + size_;
    const auto bin_of = [](path one) { return std::min<path>(one >> metric_shift, 1023); };
    std::array<std::uint32_t, 1024> counts{};
    for (const path* one = paths_.data(); one != end; ++one)
        ++counts[bin_of(*one)];
    // One place is held for the best path, which may be among many of equal metric.
    auto room = static_cast<std::int64_t>(width) - 1;
    path cut = 0;
    for (; counts[cut] <= room; ++cut)
        room -= counts[cut];

    const path best = best_;
    path* kept = paths_.data();
    for (const path* from = kept; from != end; ++from) {
        const path one = *from;
        *kept = one;
        if (__builtin_expect(bin_of(one) == cut, false))
            kept += one == best || room-- > 0;
        else
            kept += bin_of(one) < cut;
    }
    size_ = kept - paths_.data();
    return floor_ + static_cast<std::int64_t>(cut);
}

void beam::checkpoint()
{
    stop_if_interrupted();
    checkpoints_.push_back(history_.size());
    history_.insert(history_.end(), paths_.data(), paths_.data() + size_);
    best_ = ~path{0};
    for (path place = 0; place < size_; ++place) {
        paths_[place] = (paths_[place] & ~place_mask) | place << place_shift;
        best_ = std::min(best_, paths_[place]);
    }
}

void beam::trace_back(std::uint8_t* bits) const
{
    path one = best_;
    step end = steps_;
    for (auto passed = static_cast<step>(checkpoints_.size()); passed >= 0; --passed) {
        const step first = passed * checkpoint_steps;
        for (step now = first; now < end; ++now)
            bits[now] = one >> (end - 1 - now) & 1U;
        if (passed > 0)
            one = history_[checkpoints_[passed - 1] + ((one & place_mask) >> place_shift)];
        end = first;
    }
}

} // namespace gr::mldecode::conv
