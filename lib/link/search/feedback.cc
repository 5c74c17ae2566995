// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/search/feedback.h"

#include "link/search/competing_paths.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {
namespace {

class feedback
{
public:
    feedback(const block_format& link, const received_block& frame, inner_decoder& decoder)
        : link_(link), frame_(frame), decoder_(decoder), block_(frame.block(link)),
          line_(frame.line)
    {
        for (int word = 0; word < link.depth; ++word)
            decoded_.push_back(correct_plainly(link, word, block_, risk_of_a_plain_try));
    }

    std::optional<bytes> run(trial_budget& budget)
    {
        while (std::count(decoded_.begin(), decoded_.end(), false) > 0) {
            pin_decoded_words();
            decoder_.weigh(frame_.soft, known_, soft_line_);
            take_hard_decisions(soft_line_, line_);
            if (!decode_more(soft_block(link_, frame_, soft_line_), budget))
                return {};
        }
        return block_;
    }

private:
    // Any word helps the others, so all get a few trials before one gets many.
    bool decode_more(const soft_block& soft, trial_budget& budget)
    {
        std::vector<chase_search<reed_solomon>> searches;
        for (int word = 0; word < link_.depth; ++word)
            if (!decoded_[word])
                searches.emplace_back(link_.outer_code(), soft, word);
        const std::int64_t kept = searches.size() > 1 ? budget.left / 8 : 0;
        std::vector<std::int64_t> most_trials(link_.depth);
        for (const auto& search : searches)
            most_trials[search.word()] =
                search.erasure_trials() + std::llround(static_cast<double>(budget.left) *
                                                       share_worth_trying(soft, search.word()));
        bool any = false;
        std::int64_t before = -1;
        for (std::int64_t trials = 1; !any && budget.left > kept && budget.left != before;
             trials = 32) {
            before = budget.left;
            for (auto& search : searches)
                if (search.run(std::min(trials, most_trials[search.word()] - search.tried()),
                               budget, block_))
                    any = decoded_[search.word()] = true;
        }
        return any;
    }

    // Of the trials that are left. Beyond some number of doubtful bytes, a word is hardly ever
    // found, and each further one halves its share.
    //
    // The constants are fitted to simulated passes with 8 and 16 correctable bytes. Behind a weak
    // signal the ratios are too confident, since the path fits the noise too.
    double share_worth_trying(const soft_block& soft, int word) const
    {
        const auto weight = static_cast<float>(0.6 * 2 * frame_.fit.weight());
        float wrong_bytes = 0;
        for (int place = word; place < link_.block_size; place += link_.depth) {
            const auto first = soft.reliability.begin() + 8L * place;
            const float log_odds = weight * *std::min_element(first, first + 8);
            wrong_bytes += log_odds < 10 ? 1 / (1 + std::exp(log_odds)) : 0;
        }
        const double correctable = link_.outer_code().parity() / 2.0;
        const double hopeful = correctable + 6.5 * std::pow(correctable, 0.25);
        return std::min(std::exp2(hopeful - wrong_bytes), 1.0);
    }

    void pin_decoded_words()
    {
        known_ = frame_.known;
        bytes sent = block_;
        link_.randomise(sent);
        const auto is_decoded = [&](int place) {
            return place < link_.block_size && decoded_[place % link_.depth];
        };
        for (int first = 0, end = 0; first < link_.block_size; first = ++end) {
            while (is_decoded(end))
                ++end;
            if (end == first)
                continue;
            bits run;
            append_bits(&sent[first], end - first, run, link_.low_bit_first);
            const int step = frame_.block_step + 8 * first;
            if (link_.line_coding.span() > 0)
                pin_differences(run, step);
            else
                std::copy(run.begin(), run.end(), known_.begin() + step);
        }
    }

    // Differences fix the line bits only up to their polarity. Where the path has them wrong, the
    // trellis around them chooses it.
    void pin_differences(bits run, int step)
    {
        run.insert(run.begin(), line_[--step]);
        for (std::size_t i = 1; i < run.size(); ++i)
            run[i] ^= run[i - 1];
        if (!std::equal(run.begin(), run.end(), line_.begin() + step)) {
            bits inverse = run;
            for (std::uint8_t& bit : inverse)
                bit ^= 1;
            if (best_fit_through(inverse, step) > best_fit_through(run, step))
                run = inverse;
        }
        std::copy(run.begin(), run.end(), known_.begin() + step);
    }

    double best_fit_through(const bits& run, int step)
    {
        const int margin = 8 * link_.memory();
        const int first = std::max(step - margin, 0) / link_.period() * link_.period();
        const int end =
            std::min(step + static_cast<int>(run.size()) + margin, static_cast<int>(known_.size()));
        const std::vector<float> soft(frame_.soft.begin() + link_.code_bits_in(first),
                                      frame_.soft.begin() + link_.code_bits_in(end));
        bits line(known_.begin() + first, known_.begin() + end);
        std::copy(run.begin(), run.end(), line.begin() + (step - first));
        return decoder_.best_fit(soft, line);
    }

    const block_format& link_;
    const received_block& frame_;
    inner_decoder& decoder_;
    bytes block_;
    std::vector<bool> decoded_;
    bits line_, known_;
    std::vector<float> soft_line_;
};

} // namespace

std::optional<bytes> decode_with_feedback(const block_format& link, const received_block& frame,
                                          inner_decoder& decoder, trial_budget& budget)
{
    return feedback(link, frame, decoder).run(budget);
}

} // namespace gr::mldecode::link
