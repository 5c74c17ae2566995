// SPDX-License-Identifier: GPL-3.0-or-later

// Finds a preamble by its repetitions (Schmidl and Cox), at any level: the short training field's
// period of 16 samples, and the long one's of 64 in case a squelch or a slow AGC has cut the first.
#pragma once

#include "wifi/ofdm/signal/symbol_reader.h"

#include <optional>

namespace gr::mldecode::ofdm {

struct sighting {
    // How far `start` may be off.
    static constexpr int uncertainty = 64;

    std::int64_t start = 0;
    double frequency = 0;         // radians for each sample
    per_antenna<float> weights{}; // how clear it is on each antenna, from 0 to 1
};

// An autocorrelation, and the energy that bounds it.
struct repetition {
    complex correlation;
    float energy = 0;
};

// Looks for one training field, in blocks of samples that come one after the other.
class field_detector
{
public:
    static constexpr int block_samples = 32;

    struct shape {
        int period;
        int window_blocks;
        int blocks_to_pass; // the window so much later lies wholly behind the field
        int window_end;     // how far into the PPDU the best window ends
        float threshold;    // of the squared correlation coefficient
        float least_fall;   // the same for the part of it that has gone when the field has passed
    };

    explicit field_detector(const shape& field) : field_(field) {}

    // Takes the next block of each antenna, and tells whether a field has now passed.
    bool add(const per_antenna<repetition>& block, int antennas);

    // The squared correlation coefficient of an earlier window.
    float metric(int blocks_ago) const { return metrics_[(latest_ - blocks_ago) % ring]; }

    // Of that field. Both take the sample at which the latest block ends.
    std::optional<sighting> sight(std::int64_t now, int antennas) const;
    std::int64_t start(std::int64_t now) const
    {
        return now - field_.blocks_to_pass * block_samples - field_.window_end;
    }

private:
    repetition window(std::size_t last_block, int antenna) const;

    static constexpr std::size_t ring = 16;
    shape field_;
    std::array<per_antenna<repetition>, ring> blocks_{};
    std::array<float, ring> metrics_{}; // of the window that each block ends
    std::size_t latest_ = 0;
};

class preamble_search
{
public:
    preamble_search();

    // The next one, or none if that takes more samples than those before `end`.
    std::optional<sighting> next(const sample_store& samples, std::int64_t end);

    // No later sighting has its start before this.
    std::int64_t position() const { return long_field_.start(now_); }

private:
    field_detector short_field_, long_field_;
    std::int64_t now_ = 0;
    std::optional<sighting> long_sighting_; // waits while a short one of the same block goes first
};

} // namespace gr::mldecode::ofdm
