// SPDX-License-Identifier: GPL-3.0-or-later

// Reads one frame, from somewhere in its SYNC field to its last byte.
#pragma once

#include <gnuradio/mldecode/ieee80211b.h>

#include "wifi/dsss/reception/symbol_tracker.h"

namespace gr::mldecode::wifi {

class frame_reader
{
public:
    enum class outcome { needs_samples, no_frame, bad_header, cut_short, complete };

    explicit frame_reader(const decision_rule& rule) : rule_(rule) {}

    void start(const sample_store& samples, const known_symbols& sync);

    // Reads as far as the samples go. After any outcome but needs_samples, start() comes next.
    outcome read(const sample_store& samples);

    // For a frame that is complete or cut short. Its `time` is left to the caller.
    ieee80211b_frame take_frame();

    // Sample indices. Those of the header and the PSDU hold once the reader has come that far.
    std::int64_t header_start() const { return header_start_.sample(); }
    std::int64_t psdu_start() const { return psdu_start_; }
    std::int64_t position() const { return tracker_.clock().sample(); }

    // Totals over all frames.
    std::int64_t cck_symbols() const { return cck_symbols_; }
    std::int64_t fallbacks() const { return fallbacks_; }
    std::int64_t work() const { return work_; }

private:
    enum class field { sync, header, psdu };

    bool read_block(const sample_store& samples);
    void take_sync_bit(unsigned bit);
    void take_bits(unsigned bits, int count);
    void begin_field(field next, std::size_t bytes, int bits_per_symbol);
    void begin_psdu(const sample_store& samples, const header& fields);

    decision_rule rule_;
    symbol_tracker tracker_;
    scrambler line_;

    field field_ = field::sync;
    int bits_per_symbol_ = 1;
    std::size_t field_bits_ = 0, bits_read_ = 0;
    std::vector<std::uint8_t> bytes_;
    std::uint32_t recent_bits_ = 0; // of the SYNC field, with the newest highest
    std::size_t last_sync_run_ = 0;

    const preamble_format* preamble_ = nullptr;
    header header_;
    chip_clock header_start_;
    std::int64_t psdu_start_ = 0;
    double snr_ = 0;
    std::int64_t cck_symbols_ = 0, fallbacks_ = 0, work_ = 0;
};

} // namespace gr::mldecode::wifi
