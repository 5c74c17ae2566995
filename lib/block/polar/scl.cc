// SPDX-License-Identifier: GPL-3.0-or-later

// Successive-cancellation list decoding whose list widens only where the word is doubtful.
//
// A path stays only while its metric is within a margin of the best one's. So a clean word is
// decoded with one path, and a noisy one fills the list around its weak bits.

#include "block/code/kronecker_rows.h"
#include "block/polar/decoding_order.h"
#include "block/polar/path_list.h"
#include "block/polar/polar.h"
#include "common/require.h"
#include "common/sum_of.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace gr::mldecode::block {
namespace {

// The rows of 4,096 paths take 100 MB at length 1,024.
constexpr int most_paths = 4096;

// These are empirical. The benchmark's polar rows, and ordered statistics on Reed-Muller codes,
// show them wrong if they are. A polar code's weakest input has a capacity of 0.2 to 0.5.
constexpr double least_capacity_of_polar = 0.15;
constexpr int list_for_polar = 32, list_for_others = 1024;

// As a multiple of the soft bits' mean magnitude.
double margin_of(const code_tables& code, const decoding_order& order)
{
    // A path is dropped at these log odds against it. The true path falls further behind in a long
    // code, and in one with weak inputs.
    const double weakness = std::max(std::log(0.3 / order.least_capacity), 0.0);
    // At length 128, "auto" has no exact search behind the list, but must err as rarely as one.
    const double caution = code.n == 128 ? 1.35 : 1.1;
    const double log_odds = std::log2(code.n) * (caution + 0.4 * weakness);
    // They hold for the weakest signal that decodes, 1.8 dB above the Shannon limit.
    const double snr = 1.5 * (std::pow(4, static_cast<double>(code.k) / code.n) - 1);
    return log_odds / (2 * std::sqrt(snr * (snr + 2 / M_PI)));
}

void check_size(int size)
{
    require(size <= most_paths,
            "the list decoder of polar and Reed-Muller codes keeps at most 4096 paths, so a list's "
            "size must be 1 to 4096",
            size);
}

class list_decoder final : public word_decoder, public word_lister
{
public:
    list_decoder(const code_tables& code, const block_options& options)
        : word_decoder(code), order_(code), paths_(order_.unfrozen),
          margin_(margin_of(code, order_)),
          size_(options.list_size.value_or(
              order_.least_capacity < least_capacity_of_polar ? list_for_others : list_for_polar)),
          max_work_(options.max_work.value_or(std::numeric_limits<std::int64_t>::max())),
          ratios_(code.n), codeword_(code.n)
    {
        check_size(size_);
    }

    std::size_t grain() const override { return 4; }

    verdict list(const received_word& word, int size, list_length length,
                 const word_visitor& visit) override
    {
        load(word);
        return visit_paths(size, infinite_metric, visit, length).first;
    }

    verdict search(const received_word& word, int size, const word_visitor& accepts) override
    {
        const double margin = margin_ * load(word);
        const auto [first, is_found] = visit_paths(size, margin, accepts);
        if (is_found || first.cut_short)
            return first;
        return visit_paths(size, infinite_metric, accepts).first;
    }

private:
    verdict find(const received_word& word, std::uint8_t* codeword) override
    {
        const double margin = margin_ * load(word);
        const auto take = [&](const std::uint8_t* best) {
            std::copy_n(best, code_.n, codeword);
            return true;
        };
        verdict outcome = visit_paths(1, margin, take).first;
        // A list that can hold every codeword owes the most likely one.
        if (!outcome.certified && code_.k < 31 && 1 << code_.k <= size_)
            outcome = visit_paths(1, infinite_metric, take).first;
        outcome.certified = outcome.certified || distance_proves(word, codeword);
        return outcome;
    }

    // Returns the mean magnitude of the soft bits that are neither erased nor certain.
    double load(const received_word& word)
    {
        work_ = 0;
        for (int i = 0; i < code_.n; ++i) {
            const int position = order_.positions[i];
            ratios_[i] =
                word.reliability[position] * static_cast<float>(1 - 2 * word.hard[position]);
        }
        const float* const magnitudes = word.reliability.data();
        const float sum =
            sum_of(code_.n, [&](int i) { return magnitudes[i] < certain ? magnitudes[i] : 0; });
        const float count = sum_of(code_.n, [&](int i) {
            return magnitudes[i] < certain && magnitudes[i] > 0 ? 1.0F : 0.0F;
        });
        return sum / std::max(count, 1.0F);
    }

    // Visits the best `count` paths, and also tells whether the visitor ended the listing. A short
    // list takes all the decoder's paths too, since with fewer it would lose its likely words.
    std::pair<verdict, bool> visit_paths(int count, double margin, const word_visitor& visit,
                                         list_length length = list_length::within_max_work)
    {
        path_limits limits{std::max(count, size_), margin};
        const int fewest = length == list_length::whole ? count : 1;
        const std::int64_t affordable = (max_work_ - work_) / paths_.most_work_of_a_path();
        const bool is_narrowed = affordable < limits.size;
        limits.size = static_cast<int>(std::clamp<std::int64_t>(affordable, fewest, limits.size));
        paths_.decode(ratios_.data(), limits);
        work_ += paths_.work();
        for (int rank = 0;; ++rank) {
            const float* const signs = paths_.signs(rank);
            for (int i = 0; i < code_.n; ++i)
                codeword_[order_.positions[i]] = signs[i] < 0;
            const bool has_ended = visit(codeword_.data());
            if (has_ended || rank + 1 == std::min(count, paths_.size())) {
                const bool certified = paths_.metric(rank) <= paths_.least_dropped();
                const bool cut_short = !certified && is_narrowed && paths_.size() == limits.size;
                return {{work_, certified, cut_short}, has_ended};
            }
        }
    }

    // Another codeword at best gives up all of this one's corrections, and makes the rest of the
    // minimum distance from the least reliable other bits.
    bool distance_proves(const received_word& word, const std::uint8_t* codeword)
    {
        int missing = code_.min_distance;
        for (int i = 0; i < code_.n; ++i)
            missing -= codeword[i] ^ word.hard[i];
        if (missing <= 0)
            return false;
        double metric = 0;
        for (int i = 0; i < code_.n; ++i) {
            const bool is_corrected = codeword[i] != word.hard[i];
            metric += is_corrected ? word.reliability[i] : 0;
            ratios_[i] = is_corrected ? certain : word.reliability[i];
        }
        const auto end = ratios_.begin() + missing;
        std::nth_element(ratios_.begin(), end - 1, ratios_.end());
        return std::accumulate(ratios_.begin(), end, 0.0) >= metric;
    }

    decoding_order order_;
    path_list paths_;
    double margin_;
    int size_;
    std::int64_t max_work_, work_ = 0;
    std::vector<float> ratios_;
    std::vector<std::uint8_t> codeword_;
};

} // namespace

decoder_pointer make_scl(const code_tables& code, const block_options& options)
{
    return std::make_unique<list_decoder>(code, options);
}

lister_pointer make_scl_lister(const code_tables& code, const block_options& options, int size)
{
    check_size(size);
    return std::make_unique<list_decoder>(code, options);
}

bool is_polar(const code_tables& code)
{
    return !unfrozen_rows(code).empty() &&
           decoding_order(code).least_capacity >= least_capacity_of_polar;
}

bool needs_scl(const code_tables& code)
{
    // Ordered statistics finish on short codes and on those with few checks. On Reed-Muller codes,
    // which take a long list, they win for longer.
    if (code.n < 128 || code.checks <= 40 || unfrozen_rows(code).empty())
        return false;
    return is_polar(code) || (code.n > 128 && code.checks > 100);
}

} // namespace gr::mldecode::block
