// SPDX-License-Identifier: GPL-3.0-or-later

// Tells which hypotheses are worth a trellis, by the code's parity checks.
//
// The right one passes more than half of its checks, and a wrong one half. Each check is weighed by
// its weakest symbol. One pass makes the check at every place, which serves all offsets, and a
// change of signs only changes which outcome is a pass.
#pragma once

#include "conv/node_sync/phase_ambiguity.h"

namespace gr::mldecode::conv {

class parity_screen
{
public:
    parity_screen(const settings& options, const std::optional<parity_relations>& relations,
                  const std::vector<hypothesis>& hypotheses);

    // Looks at `steps`, of which the first two thirds are new and the rest will come again.
    void examine(const soft_view& soft, step_range steps);

    // In standard deviations above chance, over the best stretch that reaches the end of `steps`.
    double score(std::size_t index) const;
    // The score that the look-ahead alone gives the weakest useful signal.
    double power() const { return power_; }
    // The magnitudes are more alike than in noise, as those of a signal are.
    bool signal_may_begin() const { return signal_may_begin_; }

    // Drops what earlier steps said for one hypothesis, or for all.
    void forget(std::size_t index) { tallies_[index][0] = {}; }
    void forget_all();
    // What was examined held no signal, so this is what noise looks like here.
    void learn_noise() { usual_evenness_ += (evenness_ - usual_evenness_) / 16; }
    void reset();

private:
    static constexpr int parts = 3;

    struct tally {
        double passed = 0;
        double variance = 0;
    };

    // Hypotheses that pair the same soft bits.
    struct pairing {
        std::array<int, 2> distance;
        std::vector<std::size_t> members;
    };

    // Which sum by place a hypothesis adds for a check, and with which sign.
    struct term {
        int place;
        int sign;
    };

    void tally_checks(const pairing& pairs, std::int64_t first, std::int64_t count);
    void watch_magnitudes(std::int64_t count);

    conv_code code_;
    std::vector<parity_sum> checks_;
    // Places repeat with this period, in the code and in the pairs.
    int places_;
    int reach_ = 0;
    double power_ = 0;
    quantiser quantise_;
    std::vector<pairing> pairings_;
    // By hypothesis, and then by check.
    std::vector<std::vector<std::vector<term>>> terms_;
    // By hypothesis: the fading past, and then each part.
    std::vector<std::array<tally, 1 + parts>> tallies_;

    // The square of the mean magnitude over the mean square: of noise, and of the latest steps.
    double usual_evenness_ = 0;
    double evenness_ = 0;
    bool signal_may_begin_ = false;

    std::vector<std::int8_t> symbols_;
    std::vector<std::int8_t> paired_;
    std::vector<std::int8_t> outcomes_;
    std::vector<std::int16_t> sums_;
};

} // namespace gr::mldecode::conv
