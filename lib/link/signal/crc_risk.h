// Says how long error patterns may be tried against a CRC.
//
// A trial finds the frame with its pattern's probability. It finds a wrong one if the true pattern
// is still untried and the CRC passes by chance. Trials go on while the second sum stays a small
// share of the first, so that share bounds the wrong frames among rescued ones at any signal level.
#pragma once

#include "link/signal/frame_check.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {

class crc_risk
{
public:
    // `odds_against` are those that no frame is here at all.
    crc_risk(const frame_check& crc, double odds_against)
        // One bit of most CRCs is a parity check, which differential coding makes void.
        : false_pass_(std::ldexp(1.0, 1 - crc.code().width())), odds_against_(odds_against)
    {
    }

    // Patterns come in falling order of probability. False once none can be worth a trial.
    bool may_admit(double probability) const
    {
        const double least_risk = false_pass_ * (least_share * beyond_the_model + odds_against_);
        return probability * least_worth > least_risk;
    }

    // Takes the next pattern. False if it must not meet the CRC, nor any after it.
    bool admit(double probability)
    {
        pass_over(probability, true);
        const double share = std::max(well_formed_ / tried_, least_share);
        const double risk =
            false_pass_ * (share * (std::max(1 - tried_, 0.0) + beyond_the_model) + odds_against_);
        wrong_ += risk;
        right_ += probability;
        return risk < least_worth * probability && wrong_ < most_wrong * right_;
    }

    // For a pattern that has failed before, or that breaks the frame's structure.
    void pass_over(double probability, bool is_well_formed)
    {
        tried_ += probability;
        well_formed_ += is_well_formed ? probability : 0;
    }

private:
    // The manual promises 1e-3. The rest is room for soft bits that overstate their certainty.
    static constexpr double most_wrong = 5e-4;
    // No single trial may be wrong more often than once in a hundred times that it is right.
    static constexpr double least_worth = 1e-2;
    // Real noise has longer tails than Gaussian noise, and symbols slip.
    static constexpr double beyond_the_model = 0.03;
    // Of the untried patterns, at least this share is taken to be well formed.
    static constexpr double least_share = 0.15;

    double false_pass_, odds_against_;
    double tried_ = 0, well_formed_ = 0, right_ = 0, wrong_ = 0;
};

} // namespace gr::mldecode::link
