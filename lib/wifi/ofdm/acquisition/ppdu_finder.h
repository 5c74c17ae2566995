// The way in: finds the PPDUs of a stream, and reads their headers.
//
// It searches every sample, also those that an earlier header has claimed. So a false start or a
// frame that was cut short hides no other frame.
#pragma once

#include "wifi/ofdm/acquisition/header_reader.h"
#include "wifi/ofdm/acquisition/short_training_search.h"

#include <deque>

namespace gr::mldecode::ofdm {

class ppdu_finder
{
public:
    // The most by which settled_until() trails the samples.
    static constexpr int lag = ht_signal_end + 2 * sighting::uncertainty;

    // Appends the readable PPDUs whose headers lie before `end`, in order.
    void find(const sample_store& samples, std::int64_t end, std::deque<ppdu>& found);

    // No PPDU that is still to be found starts before this sample.
    std::int64_t settled_until() const;

    // Begins a new stream. The counts run on.
    void restart();

    std::int64_t count(verdict kind) const { return counts_[static_cast<std::size_t>(kind)]; }

private:
    void examine(const sample_store& samples, const sighting& seen, std::deque<ppdu>& found);

    short_training_search search_;
    std::optional<sighting> waiting_;
    std::optional<std::int64_t> latest_start_;
    header_reader headers_;
    std::array<std::int64_t, verdicts> counts_{};
};

} // namespace gr::mldecode::ofdm
