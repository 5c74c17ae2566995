// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/soft_store.h"

#include "link/signal/correlation.h"
#include "soft/offset.h"
#include "soft/scaling.h"

#include <limits>

namespace gr::mldecode::link {
namespace {

// In levels. It is wider than the decoders' own clip, which would bias the estimate of Es/N0, and
// is empirical: see the spikes in tests/link/test_deframer.py.
constexpr float spike_limit = 3.7F;

template <class Visit>
void in_pieces(std::size_t count, const Visit& visit)
{
    constexpr std::size_t piece = clipped_together;
    for (std::size_t done = 0; done < count;) {
        const std::size_t size = count - done < 2 * piece ? count - done : piece;
        visit(done, size);
        done += size;
    }
}

// Makes `all` the level of its strongest piece, with the count of all pieces.
void add_piece(soft_level& all, const soft_level& piece)
{
    if (piece.count > 0 && (all.count == 0 || piece.geometric_mean > all.geometric_mean))
        all.geometric_mean = piece.geometric_mean;
    all.count += piece.count;
}

soft_level clip_pieces(float* soft, std::size_t count)
{
    soft_level strongest;
    in_pieces(count, [&](std::size_t first, std::size_t size) {
        const soft_level level = measure_level(soft + first, size);
        limit_soft_bits(soft + first, size, spike_limit * level.geometric_mean, soft + first);
        add_piece(strongest, level);
    });
    return strongest;
}

} // namespace

placement placement::after(int steps, const inner_code& code) const
{
    const int end = phase + steps;
    const int length = code.code_bits_in(end) - code.code_bits_in(phase);
    const int next_phase = end % code.period();
    if (length % 2 == 0)
        return {start + length, shift, signs, next_phase, previous, offset};
    return {start + length + shift, -shift, {signs[1], signs[0]}, next_phase, previous, offset};
}

void clip_spikes(float* soft, std::size_t count)
{
    clip_pieces(soft, count);
}

float condition(float* soft, std::size_t count)
{
    using range = std::numeric_limits<float>;
    // In mean magnitudes: a little above the limit of a clean signal's spikes.
    constexpr float certain = 4;
    const float gain = 1 / mean_magnitude(soft, count, clip_pieces(soft, count));
    // The least magnitude is above zero, so that no hard decision is lost.
    scale_soft_bits(soft, count, {gain, range::min(), range::max(), certain}, soft);
    return gain;
}

soft_store::soft_store(const inner_code& code, const std::vector<int>& order)
    : sent_at_(order.size())
{
    for (std::size_t place = 0; place < order.size(); ++place)
        sent_at_[order[place]] = static_cast<int>(place);
    for (int step = 0; step < code.period(); ++step)
        sent_before_.push_back(code.code_bits_in(step));
}

void soft_store::copy(const placement& where, int first, int count, float* out) const
{
    if (sent_at_.empty())
        return copy_as_sent(where, first, count, out);
    const auto period = static_cast<int>(sent_at_.size());
    const int lead = ((sent_before_[where.phase] + first) % period + period) % period;
    std::vector<float> sent((lead + count + period - 1) / period * period);
    copy_as_sent(where, first - lead, static_cast<int>(sent.size()), sent.data());
    for (int place = 0; place < period; ++place)
        for (int i = place < lead ? place + period : place; i < lead + count; i += period)
            out[i - lead] = sent[i - place + sent_at_[place]];
}

std::optional<soft_pointer> soft_store::in_place(const placement& where, int first, int count) const
{
    const soft_range all = held();
    const std::int64_t begin = where.start + first;
    if (!sent_at_.empty() || where.shift != 0 || where.offset != 0 ||
        where.signs[0] != where.signs[1] || begin < all.first || begin + count > all.end)
        return {};
    return all.at(begin);
}

void soft_store::copy_as_sent(const placement& where, int first, int count, float* out) const
{
    map_iq(held(), where.start + first, where.mapping_from(first), count, out);
    if (where.offset != 0)
        remove_offset(out, count, where.mapping_from(first), where.offset);
}

void soft_store::read(const placement& where, int first, int count, std::vector<float>& out) const
{
    out.resize(count);
    copy(where, first, count, out.data());
    condition(out.data(), count);
}

void rounded_reader::read(const soft_store& store, std::int64_t first, int count,
                          std::int16_t* values)
{
    const soft_range held = store.held();
    const bool is_held = first >= held.first && first + count <= held.end;
    if (!is_held) {
        padded_.resize(count);
        store.copy_as_sent({first}, 0, count, padded_.data());
    }
    const soft_pointer soft = is_held ? held.at(first) : padded_.data();

    soft_level strongest;
    levels_.clear();
    in_pieces(count, [&](std::size_t done, std::size_t size) {
        add_piece(strongest, levels_.emplace_back(measure_level(soft + done, size)));
    });
    // A sync word may lie across two pieces, so they share one gain.
    constexpr int most = std::numeric_limits<std::int16_t>::max() / kernels::most_taps;
    const float gain = strongest.gain_to(most / spike_limit);
    const soft_level* level = levels_.data();
    in_pieces(count, [&](std::size_t done, std::size_t size) {
        const float limit = std::min<float>(gain * level++->geometric_mean * spike_limit, most);
        scale_soft_bits(soft + done, size, {gain, 0, limit, most}, values + done);
    });
}

} // namespace gr::mldecode::link
