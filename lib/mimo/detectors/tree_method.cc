// SPDX-License-Identifier: GPL-3.0-or-later

// Takes vectors through the factorisation in batches, and through a tree search one by one.

#include "common/interruption.h"
#include "mimo/breadth_first/breadth_first_search.h"
#include "mimo/detectors/dijkstra_search.h"
#include "mimo/detectors/first_descent.h"
#include "mimo/detectors/grid_search.h"
#include "mimo/detectors/method.h"
#include "mimo/detectors/soft_search.h"
#include "mimo/detectors/sphere_search.h"

namespace gr::mldecode::mimo {
namespace {

answer search_fastest(const grid_tree& tree, std::int64_t max_work)
{
    return grid_search(tree, max_work);
}

answer search_fastest(const point_tree& tree, std::int64_t max_work)
{
    answer best;
    no_tally uncounted;
    search_without_noise_variance(best, tree.problem, tree.alphabet.spacing, max_work,
                                  [&](double radius, std::int64_t work_limit) {
                                      return search_sphere(tree, radius, work_limit, best,
                                                           uncounted);
                                  });
    if (!best.certified)
        finish_greedily(tree, best);
    return best;
}

class tree_method : public method
{
public:
    explicit tree_method(const settings& given)
        : given_(given), held_(given),
          batch_(given.transmit, given.receive, given.order, given.alphabet),
          unit_radius_(radius_for_unit_noise(given.receive)),
          breadth_first_(given.soft ? breadth_first_search::make(given.transmit, given.alphabet)
                                    : std::nullopt)
    {
    }

    void detect(const vectors& input, std::size_t begin, std::size_t end,
                const mimo_results& results) override
    {
        const qam_grid* grid = given_.alphabet.grid ? &*given_.alphabet.grid : nullptr;
        const bool descends = grid && given_.search == algorithm::automatic && !results.soft &&
                              given_.max_work >= 2 * given_.transmit;
        while (begin < end) {
            const int most = static_cast<int>(std::min<std::size_t>(batch_size, end - begin));
            const int count = prepare_channels(input, begin, most);
            stop_if_interrupted();
            if (results.counts)
                count_preprocessing(input, begin, count, results.counts);
            batch_.rotate(input.received + begin * given_.receive, count);
            if (descends)
                descent_.run(batch_.state(), *grid, count);
            for (int lane = 0; lane < count; ++lane) {
                if (!batch_.finite(lane))
                    write_erasure(given_, results, begin + lane);
                else if (descends && descent_.settled(lane))
                    write_settled(lane, *grid, begin + lane, results);
                else
                    solve(lane, input.noise_variance(begin + lane), begin + lane, results);
            }
            begin += count;
        }
    }

private:
    // Returns how many vectors from `begin` on now have their channel in a lane. Those that go on
    // with the last channel form batches of their own, so that it is not factored again.
    int prepare_channels(const vectors& input, std::size_t begin, int most)
    {
        int unchanged = 0;
        while (unchanged < most && held_.is(input.channel(begin + unchanged)))
            ++unchanged;
        if (unchanged > 0) {
            if (!one_channel_) {
                batch_.spread(held_lane_);
                batch_.copy_channel(0, problem_);
            }
            one_channel_ = true;
            return unchanged;
        }
        batch_.factor(input.channel(begin), input.channel_stride, most);
        one_channel_ = false;
        held_lane_ = most - 1;
        held_.hold(input.channel(begin + held_lane_));
        return most;
    }

    void count_preprocessing(const vectors& input, std::size_t begin, int count,
                             mimo_counts* counts) const
    {
        for (std::size_t index = begin; index < begin + count; ++index) {
            counts[index] = {};
            if (!one_channel_ &&
                (index == begin || !held_.same(input.channel(index - 1), input.channel(index))))
                counts[index].preprocessing =
                    operations_to_factor(given_.transmit, given_.receive, given_.order);
        }
    }

    void write_settled(int lane, const qam_grid& grid, std::size_t index,
                       const mimo_results& results) const
    {
        const int layers = given_.transmit;
        const layer_lanes* factors = batch_.state().layers.data();
        if (std::uint8_t* symbols = results.symbols)
            for (int layer = 0; layer < layers; ++layer) {
                const complex_lanes& place = descent_.places[layer];
                symbols[index * layers + int(factors[layer].antenna.lane[lane])] =
                    grid.symbol(int(place.re.lane[lane]), int(place.im.lane[lane]));
            }
        write_effort(results, index, 2 * layers, true);
    }

    void solve(int lane, double noise_variance, std::size_t index, const mimo_results& results)
    {
        noise_variance_ = noise_variance;
        if (!one_channel_)
            batch_.copy_channel(lane, problem_);
        batch_.copy_vector(lane, problem_);
        const constellation& alphabet = given_.alphabet;
        const answer best =
            alphabet.grid ? search(grid_tree{problem_, alphabet, *alphabet.grid}, index, results)
                          : search(point_tree{problem_, alphabet}, index, results);
        if (results.symbols) {
            std::uint8_t* symbols = results.symbols + index * given_.transmit;
            for (int layer = 0, layers = problem_.layers; layer < layers; ++layer)
                symbols[problem_.antenna[layer]] = best.symbols[layer];
        }
        write_effort(results, index, best.work, best.certified);
    }

    template <class Tree>
    answer search(const Tree& tree, std::size_t index, const mimo_results& results)
    {
        if (results.soft)
            return search_soft(tree, results.soft + index * given_.soft_bits());
        if (results.counts) {
            tally counted{operations_to_rotate(given_.transmit, given_.receive)};
            const answer best = search_as_paper(tree, counted);
            results.counts[index].search = counted.operations;
            results.counts[index].queue_size = static_cast<std::int64_t>(counted.longest_queue);
            return best;
        }
        if (given_.search == algorithm::automatic)
            return search_fastest(tree, given_.max_work);
        no_tally uncounted;
        return search_as_paper(tree, uncounted);
    }

    template <class Tree, class Tally>
    answer search_as_paper(const Tree& tree, Tally& counted)
    {
        if (given_.search == algorithm::dijkstra)
            return dijkstra_.run(tree, given_.max_work, counted);
        return sphere_search(tree, unit_radius_ * noise_variance_, given_.max_work, counted);
    }

    template <class Tree>
    answer search_soft(const Tree& tree, float* ratios)
    {
        if (breadth_first_) {
            const answer found = breadth_first_->run(problem_, noise_variance_, given_.clip,
                                                     given_.max_work, ratios);
            if (found.certified)
                return found;
        }
        // A soft search that is cut short may be far from the best leaf, which gives all hard
        // decisions. The last quarter of the work is kept for finding that.
        const std::int64_t reserve = given_.max_work / 4;
        const double margin = given_.clip * std::max(noise_variance_, least_noise_variance);
        answer best = soft_search<Tree>(tree, margin, distances_).run(given_.max_work - reserve);
        if (!best.certified) {
            const answer hard = search_fastest(tree, reserve);
            if (hard.distance < best.distance)
                best.symbols = hard.symbols;
            best.work += hard.work;
            offer_neighbours(problem_, given_.alphabet, best.symbols, distances_);
        }
        const int bits = given_.alphabet.bits;
        for (int layer = 0; layer < problem_.layers; ++layer)
            distances_[layer].write_ratios(bits, noise_variance_, given_.clip,
                                           ratios + problem_.antenna[layer] * bits);
        return best;
    }

    triangle problem_;
    first_descent descent_{};
    const settings& given_;
    held_channel held_;
    channel_batch batch_;
    int held_lane_ = 0;
    bool one_channel_ = false;  // every lane, and problem_, has the held channel
    double noise_variance_ = 0; // of problem_
    double unit_radius_;
    std::optional<breadth_first_search> breadth_first_;
    dijkstra_search dijkstra_;
    layer_distances distances_{};
};

} // namespace

std::unique_ptr<method> make_tree_method(const settings& given)
{
    return std::make_unique<tree_method>(given);
}

} // namespace gr::mldecode::mimo
