// SPDX-License-Identifier: GPL-3.0-or-later

// Priority-first search of the tree of the reliable basis (Han, Hartmann and Chen, "Efficient
// Priority-First Search Maximum-Likelihood Soft-Decision Decoding of Linear Block Codes").
//
// A node fixes the most reliable bits. The rest must bring its distance from a known codeword, the
// seed, to one of the code's weights, and the best way to do so bounds their metric.

#include "block/basis/basis_decoder.h"
#include "block/exact/exact.h"
#include "common/interruption.h"

#include <algorithm>

namespace gr::mldecode::block {
namespace {

// A limit on memory, for each thread.
constexpr std::size_t most_open_bytes = 48 << 20;

// Times for work_meter. A node takes longer by the bits that its bound looks at.
constexpr double unit_time = 200;
constexpr double node_time = 40;
constexpr double expansion_time = 200;
constexpr double seed_time_per_bit = 2.5;

// The paper's h (appendix D), for one seed. Level i of the tree decides the i-th most reliable bit.
class weight_heuristic
{
public:
    // The best completion flips the first `count` undecided bits of `bits`.
    struct completion {
        double metric;
        const std::vector<int>* bits;
        int count;
        std::ptrdiff_t looked_at; // how many bits it took to find
    };

    weight_heuristic(const code_tables& code, const reliable_basis& basis,
                     const std::vector<int>& level_of_rank)
        : basis_(&basis), level_of_rank_(&level_of_rank), below_(code.n + 1), above_(code.n + 1),
          flips_(code.n)
    {
        for (int distance = 0; distance <= code.n; ++distance) {
            const auto next = std::lower_bound(code.weights.begin(), code.weights.end(), distance);
            const bool beyond = next == code.weights.end();
            above_[distance] = beyond ? code.n + 1 : *next - distance;
            below_[distance] = !beyond && *next == distance ? 0 : distance - next[-1];
        }
    }

    void set_seed(const flip_pattern& seed)
    {
        std::fill(flips_.begin(), flips_.end(), 0);
        for (int index = 0; index < seed.size(); ++index)
            flips_[seed.rank(index)] = 1;
        for_each_one(seed.failed_checks(), basis_->limbs(),
                     [&](int check) { flips_[basis_->own_rank(check)] = 1; });
        flipped_.clear();
        unflipped_.clear();
        for (int rank = 0; rank < static_cast<int>(flips_.size()); ++rank)
            (flips_[rank] ? flipped_ : unflipped_).push_back(rank);
    }

    // The distance of the hard decisions from the seed, and what flipping one of them adds to it.
    int hard_distance() const { return static_cast<int>(flipped_.size()); }
    int distance_step(int rank) const { return flips_[rank] ? -1 : 1; }

    // For a node with `depth` bits decided, and at `distance` if the others stay unflipped.
    completion complete(int depth, int distance) const
    {
        const completion nearer = best_completion(flipped_, below_[distance], depth);
        const completion farther = best_completion(unflipped_, above_[distance], depth);
        completion best = nearer.metric <= farther.metric ? nearer : farther;
        best.looked_at = nearer.looked_at + farther.looked_at;
        return best;
    }

    double at_start() const { return complete(0, hard_distance()).metric; }

private:
    completion best_completion(const std::vector<int>& bits, int count, int depth) const
    {
        if (count > static_cast<int>(bits.size()))
            return {infinite_metric, &bits, 0, 0};
        double metric = 0;
        int missing = count;
        auto rank = bits.begin();
        for (; missing > 0 && rank != bits.end(); ++rank)
            if ((*level_of_rank_)[*rank] >= depth) {
                metric += basis_->reliability(*rank);
                --missing;
            }
        return {missing ? infinite_metric : metric, &bits, count, rank - bits.begin()};
    }

    const reliable_basis* basis_;
    const std::vector<int>* level_of_rank_;
    std::vector<int> below_; // how far each distance is from a weight, down and up
    std::vector<int> above_;
    std::vector<std::uint8_t> flips_;
    std::vector<int> flipped_; // ranks, ascending
    std::vector<int> unflipped_;
};

// The paper's list OPEN. When its memory is full it forgets the worse half.
class open_list
{
public:
    struct node {
        double bound; // the paper's f
        std::uint32_t path;
        int depth;
    };

    explicit open_list(int levels)
        : limbs_(limbs_for(levels)),
          capacity_(most_open_bytes / (sizeof(node) + limbs_ * sizeof(limb)))
    {
    }

    void clear()
    {
        nodes_.clear();
        paths_.clear();
        free_paths_.clear();
        least_forgotten_ = infinite_metric;
    }

    double least_bound() const { return nodes_.empty() ? infinite_metric : nodes_.front().bound; }
    double least_forgotten() const { return least_forgotten_; }

    void push(double bound, int depth, const limb* path)
    {
        if (nodes_.size() == capacity_)
            forget_half();
        if (free_paths_.empty()) {
            free_paths_.push_back(paths_.size());
            paths_.resize(paths_.size() + limbs_);
        }
        std::copy_n(path, limbs_, &paths_[free_paths_.back()]);
        nodes_.push_back({bound, free_paths_.back(), depth});
        free_paths_.pop_back();
        std::push_heap(nodes_.begin(), nodes_.end(), later{});
    }

    // Returns the depth.
    int pop(limb* path)
    {
        std::pop_heap(nodes_.begin(), nodes_.end(), later{});
        const node next = nodes_.back();
        nodes_.pop_back();
        std::copy_n(&paths_[next.path], limbs_, path);
        free_paths_.push_back(next.path);
        return next.depth;
    }

private:
    struct later {
        bool operator()(const node& a, const node& b) const
        {
            return a.bound != b.bound ? a.bound > b.bound : a.depth < b.depth;
        }
    };

    void forget_half()
    {
        const auto middle = nodes_.begin() + nodes_.size() / 2;
        std::nth_element(nodes_.begin(), middle, nodes_.end(),
                         [](const node& a, const node& b) { return a.bound < b.bound; });
        least_forgotten_ = std::min(least_forgotten_, middle->bound);
        for (auto forgotten = middle; forgotten != nodes_.end(); ++forgotten)
            free_paths_.push_back(forgotten->path);
        nodes_.erase(middle, nodes_.end());
        std::make_heap(nodes_.begin(), nodes_.end(), later{});
    }

    int limbs_;
    std::size_t capacity_;
    std::vector<node> nodes_;
    std::vector<limb> paths_; // a bit for each level that flips its hard decision
    std::vector<std::uint32_t> free_paths_;
    double least_forgotten_ = infinite_metric;
};

class a_star final : public basis_decoder
{
public:
    a_star(const code_tables& code, std::int64_t max_work)
        : basis_decoder(code, {max_work, unit_time}, 0), level_of_rank_(code.n),
          heuristic_(code, basis_, level_of_rank_), challenger_(heuristic_), open_(code.k)
    {
    }

private:
    bool search(const received_word&) override
    {
        best_.offer(pattern_);
        if (best_.passes_stopping_test())
            return true;
        std::fill(level_of_rank_.begin(), level_of_rank_.end(), code_.k);
        for (int level = 0; level < code_.k; ++level)
            level_of_rank_[rank_at(level)] = level;
        heuristic_.set_seed(pattern_);
        seed_bound_ = heuristic_.at_start();

        path_.fill(0);
        open_.clear();
        open_.push(seed_bound_, 0, path_.data());
        while (open_.least_bound() < best_.metric())
            if (!expand(open_.pop(path_.data())))
                return false;
        return open_.least_forgotten() >= best_.metric();
    }

    int rank_at(int level) const { return basis_.ranks()[code_.k - 1 - level]; }

    // The bound stays the same along the heuristic's own completion (appendix E), so this follows
    // it to the last level and opens the other successor at each. False if the search should end.
    bool expand(int depth)
    {
        double metric = 0;
        int distance = heuristic_.hard_distance();
        pattern_.clear();
        const auto flip = [&](int level) {
            pattern_.push(rank_at(level));
            metric += basis_.reliability(rank_at(level));
            distance += heuristic_.distance_step(rank_at(level));
        };
        for_each_one(path_.data(), limbs_for(code_.k), flip);
        const weight_heuristic::completion followed = heuristic_.complete(depth, distance);
        meter_.add(0, expansion_time + static_cast<double>(followed.looked_at) +
                          pattern_.size() * (3 + basis_.limbs()));
        if (metric + followed.metric >= best_.metric())
            return true;
        const packed_bits flipped_levels = levels_of(followed, depth);

        for (int level = depth; level < code_.k - 1; ++level) {
            if (!count_node(node_time))
                return false;
            const int rank = rank_at(level);
            const bool follows_flip = has_bit(flipped_levels.data(), level);
            double bound = metric + (follows_flip ? 0 : basis_.reliability(rank));
            if (bound < best_.metric()) {
                const int step = follows_flip ? 0 : heuristic_.distance_step(rank);
                const auto rest = heuristic_.complete(level + 1, distance + step);
                bound += rest.metric;
                meter_.add(0, static_cast<double>(rest.looked_at));
            }
            if (!follows_flip)
                flip_bit(path_.data(), level);
            if (bound < best_.metric())
                open_.push(bound, level + 1, path_.data());
            flip_bit(path_.data(), level);
            if (follows_flip)
                flip(level);
        }
        if (!reach_codeword())
            return false;
        pattern_.push(rank_at(code_.k - 1));
        return reach_codeword();
    }

    // False if max_work does not allow it.
    bool count_node(double time)
    {
        cut_short_ = meter_.is_spent();
        if (!cut_short_)
            meter_.add(1, time);
        stop_if_interrupted(meter_.steps());
        return !cut_short_;
    }

    packed_bits levels_of(const weight_heuristic::completion& completion, int depth) const
    {
        packed_bits levels{};
        int missing = completion.count;
        for (auto rank = completion.bits->begin(); missing > 0; ++rank) {
            const int level = level_of_rank_[*rank];
            missing -= level >= depth;
            if (level >= depth && level < code_.k)
                flip_bit(levels.data(), level);
        }
        return levels;
    }

    // Also makes the codeword the seed, if it gives the start node a higher bound.
    bool reach_codeword()
    {
        if (!count_node(metric_time(code_) + seed_time_per_bit * code_.n))
            return false;
        if (best_.offer(pattern_) && best_.passes_stopping_test())
            return false;
        challenger_.set_seed(pattern_);
        if (const double bound = challenger_.at_start(); bound > seed_bound_) {
            seed_bound_ = bound;
            std::swap(heuristic_, challenger_);
        }
        return true;
    }

    std::vector<int> level_of_rank_; // k for a parity bit
    weight_heuristic heuristic_;
    weight_heuristic challenger_;
    double seed_bound_ = 0;
    open_list open_;
    packed_bits path_{};
};

} // namespace

decoder_pointer make_a_star(const code_tables& code, const block_options& options)
{
    return std::make_unique<a_star>(code, options.max_work.value_or(5'000'000));
}

} // namespace gr::mldecode::block
