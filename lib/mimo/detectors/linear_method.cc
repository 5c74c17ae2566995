// SPDX-License-Identifier: GPL-3.0-or-later

// Zero forcing and unbiased MMSE: a linear filter, and then each antenna's symbol by itself.

#include "mimo/detectors/method.h"
#include "mimo/model/bit_distances.h"
#include "mimo/model/least_squares.h"

#include <cmath>

namespace gr::mldecode::mimo {
namespace {

double total_energy(const sample* samples, int count)
{
    double sum = 0;
    for (int i = 0; i < count; ++i)
        sum += energy(samples[i]);
    return sum;
}

class linear_method : public method
{
public:
    explicit linear_method(const settings& given)
        : given_(given), held_(given), filter_(given.receive, given.transmit)
    {
    }

    void detect(const vectors& input, std::size_t begin, std::size_t end,
                const mimo_results& results) override
    {
        for (std::size_t index = begin; index < end; ++index) {
            noise_variance_ = input.noise_variance(index);
            prepare(input.channel(index));
            const sample* received = input.received + index * given_.receive;
            if (!std::isfinite(channel_energy_ + total_energy(received, given_.receive))) {
                write_erasure(given_, results, index);
                continue;
            }
            for (int antenna = 0; antenna < given_.transmit; ++antenna)
                decide(antenna, received, results, index * given_.transmit + antenna);
            write_effort(results, index, std::min<std::int64_t>(given_.transmit, given_.max_work),
                         false);
        }
    }

private:
    void prepare(const sample* channel)
    {
        const double point_energy = given_.alphabet.point_energy;
        const bool regularised = given_.search == algorithm::mmse && point_energy > 0;
        const double ridge = regularised ? noise_variance_ / point_energy : 0;
        if (held_.is(channel) && ridge == ridge_)
            return;
        held_.hold(channel);
        ridge_ = ridge;
        channel_energy_ = total_energy(channel, given_.transmit * given_.receive);
        filter_.prepare(channel, ridge);
    }

    void decide(int antenna, const sample* received, const mimo_results& results,
                std::size_t position) const
    {
        // The noise and interference on the estimate have the variance noise_variance / weight.
        const double gain = filter_.gain(antenna);
        complex estimate = filter_.estimate(antenna, received) / gain;
        double weight = gain / filter_.error(antenna);
        if (weight <= 0 || !std::isfinite(weight * energy(estimate)))
            estimate = weight = 0;

        const constellation& alphabet = given_.alphabet;
        bit_distances distances;
        distances.clear();
        double least = infinity;
        std::size_t nearest = 0;
        for (std::size_t symbol = 0; symbol < alphabet.points.size(); ++symbol) {
            const double distance = weight * energy(estimate - alphabet.points[symbol]);
            if (distance < least) {
                least = distance;
                nearest = symbol;
            }
            if (results.soft)
                distances.offer(alphabet.of_symbol[symbol], distance);
        }
        if (results.symbols)
            results.symbols[position] = nearest;
        if (results.soft)
            distances.write_ratios(alphabet.bits, noise_variance_, given_.clip,
                                   results.soft + position * alphabet.bits);
    }

    const settings& given_;
    held_channel held_;
    least_squares filter_;
    double noise_variance_ = 0;
    double channel_energy_ = 0;
    double ridge_ = 0;
};

} // namespace

std::unique_ptr<method> make_linear_method(const settings& given)
{
    return std::make_unique<linear_method>(given);
}

} // namespace gr::mldecode::mimo
