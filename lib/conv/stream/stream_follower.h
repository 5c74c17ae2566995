// SPDX-License-Identifier: GPL-3.0-or-later

// The way in for streams.
#pragma once

#include "conv/node_sync/node_synchroniser.h"
#include "conv/plan/register_reader.h"
#include "conv/stream/lock_detector.h"
#include "conv/stream/signal_meter.h"

#include <deque>

namespace gr::mldecode::conv {

// Decodes a stream's windows in order, with node synchronisation if it has `sync`, and keeps
// account of its signal.
class stream_follower
{
public:
    explicit stream_follower(const settings& options);

    // `soft` reaches from a traceback length and a step before `steps` over their look-ahead, or to
    // the stream's ends. Step 0 begins a burst. `threads` serve where windows are independent.
    void decode(const soft_view& soft, step_range steps, std::uint8_t* bits, unsigned threads = 1);
    void reset();

    const conv_totals& totals() const { return totals_; }
    conv_signal signal() const;
    // The encoder's state after the latest bits, which end at `end`.
    std::uint32_t state_at(const std::uint8_t* end) const;

    // For the caller to take. Bits count on through all bursts.
    std::deque<conv_alignment> alignments;
    std::deque<conv_change> changes;

private:
    void decode_batch(const soft_view& soft, step_range steps, std::uint8_t* bits);
    void begin_register(const soft_view& soft, step count, const std::uint8_t* inputs);
    void take_account(const soft_view& soft, step_range steps, const std::uint8_t* bits,
                      const window_report* reports);
    void note_changes(const soft_view& soft, step_range window, const std::uint8_t* bits);
    // Nothing has changed since `measured_`. `bits` begin at `end`.
    void measure_until(const soft_view& soft, step end, const std::uint8_t* bits, bool at_change);

    settings options_;
    step batch_;
    // One for each thread, or none with sync.
    std::vector<std::unique_ptr<window_algorithm>> algorithms_;
    std::optional<node_synchroniser> node_synchroniser_;
    lock_detector lock_;
    std::optional<register_reader> recursive_;

    conv_totals totals_;
    std::int64_t burst_start_ = 0;
    // As of the latest bit that was accounted for.
    hypothesis hypothesis_;
    bool locked_ = false;
    std::int64_t locked_bits_ = 0;
    signal_meter meter_;
    // Steps of this burst: how far the meter has come, where the latest change has settled, and
    // the end of the latest window that left no doubt of the signal.
    step measured_ = 0;
    step settled_ = 0;
    step firm_ = 0;

    std::vector<window_report> reports_;
    std::vector<int> previews_;
    std::vector<node_synchroniser::change> realignments_;
    std::vector<step> lock_changes_;
    hypothesis_view view_;
};

} // namespace gr::mldecode::conv
