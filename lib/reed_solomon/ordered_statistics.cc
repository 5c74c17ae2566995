// SPDX-License-Identifier: GPL-3.0-or-later

#include "reed_solomon/ordered_statistics.h"

#include "common/error_patterns.h"
#include "common/interruption.h"
#include "common/pattern_count.h"

#include <cmath>
#include <numeric>
#include <optional>

namespace gr::mldecode {
namespace {

// Patterns are matched on the most reliable 64 of the solved bits, of which the true pattern leaves
// few wrong, and a false one half. It must leave none wrong in one of a few keys.
constexpr int matched_bytes = 8;
constexpr int key_bits = 12;
constexpr int keys = 4;
constexpr int most_wrong = 12;
// Beyond this the boxes grow so full that matching takes quadratic time.
constexpr std::int64_t longest_list = 1 << 16;

template <class Code>
class ordered_word
{
    using syndrome = typename Code::syndrome;

public:
    ordered_word(const Code& code, const soft_words& soft, int word) : parity_(code.parity())
    {
        for (const competing_path& path : soft.competing_paths) {
            const syndrome sum = path.syndrome(code, word, soft.depth);
            if (sum != syndrome{}) {
                paths_.push_back(&path);
                columns_.push_back(sum);
                costs_.push_back(static_cast<float>(path.log_odds));
            }
            if (static_cast<int>(paths_.size()) == ordered_bits(parity_))
                break;
        }
        free_.resize(paths_.size());
        std::iota(free_.begin(), free_.end(), 0);
        received_ = code.syndrome_of(&soft.block[word], soft.depth);
    }

    // Gaussian elimination. Afterwards bit i of a syndrome stands for the path solved_[i].
    bool solve()
    {
        for (int byte = 0; byte < parity_; ++byte)
            if (!eliminate(byte))
                return false;
        return true;
    }

    // The paths that make a believable codeword, if any do.
    std::optional<std::vector<const competing_path*>> match(std::int64_t trials,
                                                            search_budget& budget)
    {
        std::vector<doubtful_bit> doubtful;
        doubtful.reserve(free_.size());
        for (const int path : free_)
            doubtful.push_back({path, costs_[path], matched_part(columns_[path])});
        error_patterns patterns(std::move(doubtful), trials);
        const std::uint64_t received = matched_part(received_);

        struct entry {
            std::uint64_t syndrome;
            int id;
            std::array<int, keys> next; // in the same box
        };
        std::vector<entry> listed;
        std::vector<int> boxes(keys << key_bits, -1);
        const auto box = [&](std::uint64_t part, int key) -> int& {
            return boxes[key << key_bits | (part << key * key_bits >> (64 - key_bits))];
        };
        do {
            stop_if_interrupted(budget.left--);
            entry& made = listed.emplace_back(entry{patterns.syndrome(), patterns.id(), {}});
            const std::uint64_t rest = received ^ made.syndrome;
            for (int key = 0; key < keys; ++key) {
                made.next[key] = box(made.syndrome, key);
                box(made.syndrome, key) = static_cast<int>(listed.size()) - 1;
                for (int other = box(rest, key); other >= 0; other = listed[other].next[key]) {
                    if (__builtin_popcountll(rest ^ listed[other].syndrome) > most_wrong)
                        continue;
                    auto found =
                        completed(patterns.places(made.id), patterns.places(listed[other].id),
                                  budget.risk_of_a_word);
                    if (found || completions_ == most_completions)
                        return found;
                }
            }
        } while (static_cast<std::int64_t>(listed.size()) < trials && patterns.advance());
        return {};
    }

private:
    // Erased stretches can match again and again.
    static constexpr int most_completions = 64;

    // Takes the first eight paths whose syndromes are independent in this byte. A table of their
    // sums then clears the byte in every other syndrome at one stroke.
    bool eliminate(int byte)
    {
        std::array<bool, 256> is_spanned{true};
        std::array<std::uint8_t, 256> spanned{};
        sums_[0] = {};
        int count = 1;
        auto kept = free_.begin();
        auto next = free_.begin();
        for (; next != free_.end() && count < 256; ++next) {
            syndrome column = columns_[*next];
            const std::uint8_t value = column[byte];
            if (is_spanned[value]) {
                *kept++ = *next;
                continue;
            }
            solved_.push_back(*next);
            column[byte] ^= count;
            for (int i = 0; i < count; ++i) {
                const std::uint8_t made = spanned[count + i] = spanned[i] ^ value;
                is_spanned[made] = true;
                sums_[made] = sums_[spanned[i]];
                Code::combine(sums_[made], column);
            }
            count *= 2;
        }
        free_.erase(kept, next);
        if (count < 256)
            return false;
        for (const int path : free_)
            Code::combine(columns_[path], sums_[columns_[path][byte]]);
        Code::combine(received_, sums_[received_[byte]]);
        return true;
    }

    std::uint64_t matched_part(const syndrome& sum) const
    {
        std::uint64_t part = 0;
        for (int byte = parity_ - 1; byte >= parity_ - matched_bytes; --byte)
            part = part << 8 | sum[byte];
        return part;
    }

    // Any pattern completes to a codeword. It is believed if so few patterns are as likely that a
    // random word's syndrome would hardly be among theirs.
    std::optional<std::vector<const competing_path*>> completed(std::vector<int> one,
                                                                std::vector<int> other, double risk)
    {
        ++completions_;
        std::vector<int> flipped;
        std::set_symmetric_difference(one.begin(), one.end(), other.begin(), other.end(),
                                      std::back_inserter(flipped), std::greater<>());
        syndrome rest = received_;
        for (const int path : flipped)
            Code::combine(rest, columns_[path]);
        for (int bit = 0; bit < 8 * parity_; ++bit)
            if (rest[bit / 8] >> bit % 8 & 1)
                flipped.push_back(solved_[bit]);
        double cost = 0;
        std::vector<const competing_path*> paths;
        for (const int path : flipped) {
            cost += costs_[path];
            paths.push_back(paths_[path]);
        }
        if (log_count_within(costs_, cost) - 8 * parity_ * std::log(2.0) > std::log(risk))
            return {};
        return paths;
    }

    int parity_;
    // For each path, the likeliest first.
    std::vector<const competing_path*> paths_;
    std::vector<syndrome> columns_;
    std::vector<float> costs_;

    std::vector<int> solved_, free_;
    syndrome received_{};
    std::vector<syndrome> sums_{256};
    int completions_ = 0;
};

} // namespace

template <class Code>
bool order_statistics(const Code& code, const soft_words& soft, int word, std::int64_t trials,
                      search_budget& budget, std::vector<std::uint8_t>& block)
{
    trials = std::min({trials, budget.left, longest_list});
    if (trials <= 0 || code.parity() < matched_bytes)
        return false;
    ordered_word ordered(code, soft, word);
    const auto paths = ordered.solve() ? ordered.match(trials, budget) : std::nullopt;
    if (!paths)
        return false;
    soft.copy_word(word, block);
    for (const competing_path* path : *paths)
        path->apply(word, soft.depth, block);
    return true;
}

template bool order_statistics(const reed_solomon&, const soft_words&, int, std::int64_t,
                               search_budget&, std::vector<std::uint8_t>&);
template bool order_statistics(const low_rate_reed_solomon&, const soft_words&, int, std::int64_t,
                               search_budget&, std::vector<std::uint8_t>&);

} // namespace gr::mldecode
