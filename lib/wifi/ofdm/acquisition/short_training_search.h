// Finds the short training field by its period of 16 samples (Schmidl and Cox), at any level.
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

class short_training_search
{
public:
    // The next one, or none if that takes more samples than those before `end`.
    std::optional<sighting> next(const sample_store& samples, std::int64_t end);

    // No later sighting has its start before this.
    std::int64_t position() const;

    // The autocorrelation at one period, and the energy that bounds it.
    struct sums {
        complex correlation;
        float energy;
    };

private:
    struct window {
        per_antenna<sums> antennas;
        float metric;
    };

    void add_window(const sample_store& samples);
    std::optional<sighting> judge(std::int64_t index, int antennas) const;

    static constexpr std::size_t ring = 8;
    std::array<per_antenna<sums>, ring> blocks_{};
    std::array<window, ring> windows_{};
    std::int64_t next_block_ = 0;
};

} // namespace gr::mldecode::ofdm
