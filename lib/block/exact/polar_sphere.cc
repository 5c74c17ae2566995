// SPDX-License-Identifier: GPL-3.0-or-later

// Depth-first search for polar and Reed-Muller codes, pruned by lower bounds on the bits to come
// (Guo and Guillén i Fàbregas, "Efficient Sphere Decoding of Polar Codes").
//
// The generator is lower triangular, so the last inputs alone fix the last code bits. A bit's
// squared distance is its fixed lower bound plus our metric, so comparing metrics is the paper's
// test with fixed bounds. Without bounds, a path is let off the lower bounds of the bits to come.

#include "block/code/kronecker_rows.h"
#include "block/code/work_meter.h"
#include "block/exact/exact.h"
#include "common/choice.h"
#include "common/interruption.h"

#include <algorithm>
#include <map>

namespace gr::mldecode::block {
namespace {

// Times for work_meter.
constexpr double unit_time = 40;
constexpr double node_time = 8;
constexpr double group_time = 2;
constexpr double column_time = 0.8; // in a group, or in a row that is added

enum class lower_bounds { none, fixed, dynamic };

// Row i has a one in column j if i has all the binary digits of j.
bool generator_entry(int row, int column)
{
    return (row & column) == column;
}

class sphere final : public word_decoder
{
public:
    sphere(const code_tables& code, lower_bounds bounds, std::int64_t max_work)
        : word_decoder(code), bounds_(bounds), meter_(max_work, unit_time),
          unfrozen_(unfrozen_rows(code)), groups_(code.n), bound_times_(code.n),
          allowance_(code.n + 1), flipped_(code.n)
    {
        if (bounds == lower_bounds::dynamic)
            find_groups();
    }

private:
    using group = std::vector<int>;

    // The paper's sets I: the columns that are identical and not zero in the rows below a level.
    void find_groups()
    {
        std::vector<int> kind(code_.n); // 0 for a column that is zero so far
        for (int level = 0; level < code_.n; ++level) {
            if (!unfrozen_[level])
                continue;
            std::map<int, group> by_kind;
            for (int column = 0; column < level; ++column)
                if (kind[column])
                    by_kind[kind[column]].push_back(column);
            for (auto& [unused, columns] : by_kind)
                if (columns.size() > 1) {
                    bound_times_[level] +=
                        group_time + column_time * static_cast<double>(columns.size());
                    groups_[level].push_back(std::move(columns));
                }
            std::map<int, int> renumbered{{0, 0}};
            for (int column = 0; column <= level; ++column) {
                const int refined = 2 * kind[column] + generator_entry(level, column);
                kind[column] = renumbered.emplace(refined, renumbered.size()).first->second;
            }
        }
    }

    verdict find(const received_word& word, std::uint8_t* codeword) override
    {
        word_ = &word;
        codeword_ = codeword;
        if (bounds_ == lower_bounds::none)
            sum_fixed_bounds();
        flipped_ = word.hard;
        radius_ = infinite_metric;
        meter_.start();
        cut_short_ = false;
        descend(code_.n - 1, 0, 0);
        return {meter_.work(), !cut_short_, cut_short_};
    }

    // Squared distances need the signal's amplitude, for which the mean magnitude stands in.
    void sum_fixed_bounds()
    {
        const auto is_measured = [](float magnitude) {
            return magnitude > 0 && magnitude < certain;
        };
        double total = 0;
        int measured = 0;
        for (const float magnitude : word_->reliability)
            if (is_measured(magnitude)) {
                total += magnitude;
                ++measured;
            }
        const double amplitude = measured ? total / measured : 1;
        for (int bit = 0; bit < code_.n; ++bit) {
            const float magnitude = word_->reliability[bit];
            const double miss = is_measured(magnitude) ? magnitude - amplitude : 0;
            allowance_[bit + 1] = allowance_[bit] + miss * miss / (4 * amplitude);
        }
    }

    // Decides input `level`. `to_come` is the dynamic bound of the last unfrozen level above.
    void descend(int level, double metric, double to_come)
    {
        if (level < 0) {
            radius_ = metric;
            for (int bit = 0; bit < code_.n; ++bit)
                codeword_[bit] = flipped_[bit] ^ word_->hard[bit];
            return;
        }
        const double dearer = metric + word_->reliability[level];
        if (!unfrozen_[level]) {
            visit(level, flipped_[level] ? dearer : metric, to_come);
            return;
        }
        // The nearer successor goes first.
        const bool was_flipped = flipped_[level];
        if (was_flipped)
            add_row(level);
        visit(level, metric, dynamic_bound(level));
        bool is_flipped = false;
        if (dearer < radius_ + allowance_[level] && !cut_short_) {
            add_row(level);
            is_flipped = true;
            visit(level, dearer, dynamic_bound(level));
        }
        if (is_flipped != was_flipped)
            add_row(level);
    }

    void visit(int level, double metric, double to_come)
    {
        if (metric + to_come >= radius_ + allowance_[level])
            return;
        // The first descent always runs to its end, since there is no word before it does.
        if (meter_.is_spent() && radius_ < infinite_metric) {
            cut_short_ = true;
            return;
        }
        meter_.add(1, node_time);
        stop_if_interrupted(meter_.steps());
        descend(level - 1, metric, to_come);
    }

    void add_row(int row)
    {
        int columns = 1;
        for (int column = row; column; column = (column - 1) & row, ++columns)
            flipped_[column] ^= 1;
        flipped_[0] ^= 1;
        meter_.add(0, column_time * columns);
    }

    // The inputs to come either leave a whole group as it is, or invert it (lemma 2).
    double dynamic_bound(int level)
    {
        meter_.add(0, bound_times_[level]);
        double bound = 0;
        for (const group& columns : groups_[level]) {
            double kept = 0;
            double inverted = 0;
            for (const int column : columns) {
                const double lost =
                    word_->reliability[column] * static_cast<float>(flipped_[column]);
                kept += lost;
                inverted += word_->reliability[column] - lost;
            }
            bound += std::min(kept, inverted);
        }
        return bound;
    }

    lower_bounds bounds_;
    work_meter meter_;
    std::vector<std::uint8_t> unfrozen_;
    std::vector<std::vector<group>> groups_; // by level
    std::vector<double> bound_times_;        // by level
    std::vector<double> allowance_;          // by level: the fixed bounds that go unused below it

    const received_word* word_ = nullptr;
    std::uint8_t* codeword_ = nullptr;
    std::vector<std::uint8_t> flipped_; // where the path's codeword contradicts the hard decisions
    double radius_ = 0;
    bool cut_short_ = false;
};

} // namespace

decoder_pointer make_sphere(const code_tables& code, const block_options& options)
{
    const auto bounds = choose<lower_bounds>("bounds", options.bounds.value_or("dynamic"),
                                             {{"none", lower_bounds::none},
                                              {"fixed", lower_bounds::fixed},
                                              {"dynamic", lower_bounds::dynamic}});
    return std::make_unique<sphere>(code, bounds, options.max_work.value_or(20'000'000));
}

} // namespace gr::mldecode::block
