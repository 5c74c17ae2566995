// SPDX-License-Identifier: GPL-3.0-or-later

// Says how long error patterns may be tried against a CRC.
//
// A trial finds the frame with its pattern's probability. It finds a wrong one if the true pattern
// is still untried and the CRC passes by chance. Trials go on while the second sum stays a small
// share of the first, so that share bounds the wrong frames among rescued ones at any signal level.
#pragma once

#include "link/signal/frame_check.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace gr::mldecode::link {

// Clicks and symbol slips make errors that the soft bits do not show. This learns the odds of such
// an error in a frame from how often the searches fail, by Bayes's rule over a few values.
class search_history
{
public:
    double hidden_odds() const
    {
        return std::inner_product(odds.begin(), odds.end(), weights_.begin(), 0.0);
    }

    // Patterns of the probability `tried` met the CRC. Others of `untried` + `share` times the
    // hidden odds would have.
    void learn(bool has_succeeded, double tried, double untried, double share)
    {
        // The channel may change, so each value keeps a little of its first weight.
        constexpr double forgetting = 0.003;
        double sum = 0;
        for (std::size_t i = 0; i < odds.size(); ++i) {
            const double rest = untried + share * odds[i];
            sum += weights_[i] *= (has_succeeded ? tried : rest) / (tried + rest);
        }
        for (std::size_t i = 0; i < odds.size(); ++i)
            weights_[i] = (1 - forgetting) * weights_[i] / sum + forgetting * at_first[i];
    }

private:
    // Even the first allows for noise with longer tails than Gaussian noise has.
    static constexpr std::array<double, 6> odds{0.02, 0.1, 0.3, 1, 3, 10};
    static constexpr std::array<double, 6> at_first{0.93, 0.05, 0.015, 0.004, 0.0008, 0.0002};

    std::array<double, 6> weights_ = at_first;
};

class crc_risk
{
public:
    // `odds_against` are those that no frame is here at all.
    crc_risk(const frame_check& crc, const search_history& history, double odds_against)
        // One bit of most CRCs is a parity check, which differential coding makes void.
        : false_pass_(std::ldexp(1.0, 1 - crc.code().width())), odds_against_(odds_against),
          hidden_(history.hidden_odds())
    {
    }

    // Patterns come in falling order of probability. False once none can be worth a trial.
    bool may_admit(double probability) const
    {
        const double least_risk = false_pass_ * (least_share * hidden_ + odds_against_);
        return probability * least_worth > least_risk;
    }

    // Takes the next pattern. False if it must not meet the CRC, nor any after it.
    bool admit(double probability)
    {
        pass_over(probability, true);
        const double risk =
            false_pass_ * (share() * (std::max(1 - tried_, 0.0) + hidden_) + odds_against_);
        wrong_ += risk;
        right_ += probability;
        const bool is_admitted = risk < least_worth * probability && wrong_ < most_wrong * right_;
        met_crc_ += is_admitted ? probability : 0;
        return is_admitted;
    }

    // At the search's end.
    void teach(search_history& history, bool has_succeeded) const
    {
        const double untried =
            right_ - met_crc_ + share() * std::max(1 - tried_, 0.0) + odds_against_;
        if (met_crc_ > 0)
            history.learn(has_succeeded, met_crc_, untried, share());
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

    // Of the untried patterns, at least this share is taken to be well formed.
    static constexpr double least_share = 0.15;

    double share() const { return std::max(well_formed_ / tried_, least_share); }

    double false_pass_, odds_against_, hidden_;
    double met_crc_ = 0;
    double tried_ = 0, well_formed_ = 0, right_ = 0, wrong_ = 0;
};

} // namespace gr::mldecode::link
