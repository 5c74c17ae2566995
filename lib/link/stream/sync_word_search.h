// SPDX-License-Identifier: GPL-3.0-or-later

// Finds sync words among soft bits, in every phase ambiguity that the link's modulation allows.
//
// A correlation with the sync word's known code bits names a few places in ten thousand. At those,
// a short trellis tells how much less likely the sync word is than the best path.
#pragma once

#include "link/signal/correlation.h"
#include "link/signal/inner_decoder.h"
#include "link/signal/soft_store.h"
#include "link/stream/hard_sync_word_search.h"

#include <deque>

namespace gr::mldecode::link {

class sync_word_search
{
public:
    // One scan covers this many starts.
    static constexpr int span = kernels::places - 8;

    explicit sync_word_search(const format& link);

    // How many soft bits a scan reads from its first start on.
    int reach() const { return read_count_; }

    // Appends the placements that correlate, in order, and the strongest first at each start.
    void scan(const soft_store& store, std::int64_t first, std::deque<placement>& found);

    // The correlation in standard deviations of noise. Negative if the sync word is inverted.
    double strength(const soft_store& store, const placement& where);
    // The same where the line bit before the sync word is not known. Sets it to the likelier.
    double settle(const soft_store& store, placement& where);

    // Whether the link has no convolutional code, and a slicer takes this place for a sync word.
    bool is_sliced(const soft_store& store, const placement& where);
    // As measured_offset() finds it from the sync word.
    float offset(const soft_store& store, const placement& where) const;

    // The logarithm of how much likelier the best path is than the best one through the sync word,
    // as a share of the sync word's information. It is near 0 for a sync word, and about 1 for
    // noise.
    double doubt(const soft_store& store, const placement& where);

private:
    struct variant {
        int phase, previous, first, width;
        float threshold;
        int balance;                        // ones less zeros
        std::array<kernels::taps, 2> rails; // the even and the odd code bits
    };

    void add_peaks(const variant& pattern, std::int64_t first, int place);
    bool may_have_offset() const;
    void add_peaks_beside_offsets(const variant& pattern, std::int64_t first);

    const format& link_;
    inner_decoder decoder_;
    std::optional<hard_sync_word_search> slicer_;
    std::vector<variant> variants_;
    int read_count_ = 0;

    rounded_reader reader_;
    std::vector<float> soft_;
    bits line_;
    std::vector<std::int16_t> values_;
    std::vector<std::int32_t> energies_;
    std::array<std::array<std::int16_t, kernels::places>, 2> sums_{};
    std::vector<sync_word_peak> peaks_;
    std::vector<std::int32_t> totals_;
};

} // namespace gr::mldecode::link
