// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/window.h"

#include "link/stream/offset.h"

#include <algorithm>

namespace gr::mldecode::link {
namespace {

// A byte more than is seen, for the differential decoder.
constexpr int least_lead = 8 * (window::bytes_before + 1);
// So many pieces of a frame give its Es/N0 to about 0.2 dB.
constexpr int sampled_pieces = 8;

} // namespace

// Enough for the next sync word, and for the trellis to settle.
int window::bytes_after(const format& link)
{
    constexpr int most = 48;
    const int settling =
        link.code ? static_cast<int>(5 * link.memory() / (1 - link.rate()) / 8) : 0;
    return std::min(std::max({bytes_before, link.sync_word_steps() / 8 + 4, settling}), most);
}

int window::reach_before(const format& link)
{
    return link.code_bits_in(least_lead + 2 * link.period()) + link.widest_displacement();
}

int window::reach_after(const format& link)
{
    const int steps = link.frame_steps() + 8 * bytes_after(link);
    return link.code_bits_in(link.period() + steps) + link.widest_displacement();
}

int window::length(const format& link) const
{
    return link.code_bits_in(end_step + 8 * bytes_after(link));
}

void window::place(const format& link, const placement& at)
{
    const int period = link.period();
    where = at;
    sync_word_step = where.phase + (least_lead - where.phase + period - 1) / period * period;
    block_step = sync_word_step + link.sync_word_steps();
    end_step = sync_word_step + link.frame_steps();
}

void window::read(const format& link, const soft_store& store)
{
    store.read(where, -link.code_bits_in(sync_word_step), length(link), soft);
}

void window::take_bytes(const format& link)
{
    block_byte = bytes_before + link.sync_word_steps() / 8;
    seen_bytes.resize(block_byte + link.block_size + bytes_after(link));
    link.bytes_of(&line[sync_word_step - 8 * bytes_before], seen_bytes.size(), seen_bytes.data());
}

bytes window::block(const format& link) const
{
    bytes made(seen_bytes.begin() + block_byte, seen_bytes.begin() + block_byte + link.block_size);
    link.randomise(made);
    return made;
}

void window::decode(const format& link, inner_decoder& decoder)
{
    received_block::decode(decoder);
    take_bytes(link);
}

void window::decode_hard_decisions(const format& link, inner_decoder& decoder)
{
    received_block::decode_hard_decisions(decoder);
    take_bytes(link);
}

void window::decode_unconditioned(const format& link, const soft_store& store,
                                  inner_decoder& decoder)
{
    soft.clear();
    decoder.decode(store, where, -link.code_bits_in(sync_word_step), length(link), line);
    take_bytes(link);
}

void window::measure_fit(const format& link, const soft_store& store, inner_decoder& decoder)
{
    read(link, store);
    fit = decoder.agree(soft, line, block_step, end_step);
}

void window::sample_fit(const format& link, const soft_store& store)
{
    const int piece_steps = static_cast<int>(clipped_together * link.rate());
    const int steps = end_step - block_step;
    std::array<float, sampled_pieces * clipped_together> values;
    bits code_bits;
    for (int piece = 0; piece < sampled_pieces; ++piece) {
        const int first = block_step + steps * piece / sampled_pieces;
        const int end =
            std::min(first + piece_steps, block_step + steps * (piece + 1) / sampled_pieces);
        const auto done = static_cast<int>(code_bits.size());
        link.append_code_bits(line, first, end, code_bits);
        code_bits.resize(std::min<std::size_t>(code_bits.size(), done + clipped_together));
        store.copy(where, link.code_bits_in(first) - link.code_bits_in(sync_word_step),
                   static_cast<int>(code_bits.size()) - done, values.data() + done);
    }
    condition(values.data(), code_bits.size());
    fit = kernels::agree(values.data(), code_bits.data(), code_bits.size());
}

float window::offset(const format& link, const soft_store& store) const
{
    bits code_bits;
    link.append_code_bits(line, block_step, end_step, code_bits);
    const int first = link.code_bits_in(block_step) - link.code_bits_in(sync_word_step);
    return measured_offset(store, where, first, code_bits);
}

void window::pin_sync_words(const format& link)
{
    known.assign(line.size(), unknown_bit);
    data_before.clear();
    if (sync_word_strength > faint_sync_word) {
        const bits sync_word = link.line_bits(nullptr, 0, where.previous);
        std::copy(sync_word.begin(), sync_word.end(), known.begin() + sync_word_step);
        append_bits(link.marker.data(), link.marker.size(), data_before);
    }
    // A differential sync word's polarity depends on the block.
    if (next_strength > clear_sync_word && !link.differential) {
        const bits sync_word = link.line_bits(nullptr, 0, 0);
        std::copy(sync_word.begin(), sync_word.end(), known.begin() + end_step);
    }
}

} // namespace gr::mldecode::link
