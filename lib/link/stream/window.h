// SPDX-License-Identifier: GPL-3.0-or-later

// A frame of a stream, with the bytes and sync words around it.
#pragma once

#include "link/signal/received_block.h"
#include "link/stream/format.h"

namespace gr::mldecode::link {

// Sync word strengths, in standard deviations of noise. Noise seldom reaches the first at a given
// place, and the second at one place in thousands.
constexpr double faint_sync_word = 2.5;
constexpr double clear_sync_word = 3.5;

struct window : received_block {
    static constexpr int bytes_before = 16;
    static int bytes_after(const format& link);
    // How far it can reach from the sync word's start, in soft bits.
    static int reach_before(const format& link);
    static int reach_after(const format& link);

    void place(const format& link, const placement& at);
    // Fills in `soft`.
    void read(const format& link, const soft_store& store);
    // Fills in the rest from `soft`.
    void decode(const format& link, inner_decoder& decoder);

    // The same from its hard decisions alone.
    void decode_hard_decisions(const format& link, inner_decoder& decoder);

    // In place of read() and decode(), where all goes well: leaves `soft` empty, and `fit` as it
    // was.
    void decode_unconditioned(const format& link, const soft_store& store, inner_decoder& decoder);
    // After that: `fit` over a sample of the block, which is enough for its Es/N0.
    void sample_fit(const format& link, const soft_store& store);
    // Or `soft`, and `fit` over all.
    void measure_fit(const format& link, const soft_store& store, inner_decoder& decoder);

    // As measured_offset() finds it from the decoded block.
    float offset(const format& link, const soft_store& store) const;

    // As received_block gives it, from the bytes that are packed already.
    bytes block(const format& link) const;

    // The decoded byte at this place of the block, which may lie before or behind it.
    std::uint8_t seen(int place) const { return seen_bytes[block_byte + place]; }
    bool sees(int place) const
    {
        return block_byte + place >= 0 && block_byte + place < static_cast<int>(seen_bytes.size());
    }
    // Fills in what a search takes as known, which is the sync words that are there.
    void pin_sync_words(const format& link);

    // Of its own sync word and of the next frame's. Negative if that is inverted.
    double sync_word_strength = 0;
    double next_strength = 0;
    placement where;
    // The bytes since the frame before it ended, if they are whole and few.
    std::optional<int> gap;
    // Where a link without gaps has its next sync word out of place: by how many bytes it is late.
    std::optional<int> next_distance;

    int sync_word_step = 0;
    bytes seen_bytes;
    int block_byte = 0;

private:
    int length(const format& link) const;
    void take_bytes(const format& link);
};

} // namespace gr::mldecode::link
