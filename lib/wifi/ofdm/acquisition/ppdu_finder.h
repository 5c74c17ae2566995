// SPDX-License-Identifier: GPL-3.0-or-later

// The way in: finds the PPDUs of a stream, and reads their headers.
//
// It searches every sample, also those that an earlier header has claimed. So a false start or a
// frame that was cut short hides no other frame.
#pragma once

#include "wifi/ofdm/acquisition/header_reader.h"
#include "wifi/ofdm/acquisition/preamble_search.h"

#include "wifi/ofdm/acquisition/tone_canceller.h"

#include <deque>

namespace gr::mldecode::ofdm {

class ppdu_finder
{
public:
    // The most by which settled_until() trails the samples.
    static constexpr int lag =
        ht_signal_end + 2 * sighting::uncertainty + tone_canceller::block_samples;

    // Takes the tones out of the new samples, and appends the readable PPDUs among them, in order.
    void find(sample_store& samples, std::deque<ppdu>& found);

    // The samples before this will not change again.
    std::int64_t cleaned_until() const { return cleaned_until_; }

    // No PPDU that is still to be found starts before this sample.
    std::int64_t settled_until() const;

    // Begins a new stream. The counts run on.
    void restart();

    std::int64_t count(verdict kind) const { return counts_[static_cast<std::size_t>(kind)]; }

private:
    void examine(const sample_store& samples, const sighting& seen, std::deque<ppdu>& found);

    per_antenna<tone_canceller> cancellers_;
    std::int64_t cleaned_until_ = 0;
    preamble_search search_;
    std::optional<sighting> waiting_;
    std::optional<std::int64_t> latest_start_, latest_bad_start_;
    header_reader headers_;
    std::array<std::int64_t, verdicts> counts_{};
};

} // namespace gr::mldecode::ofdm
