// SPDX-License-Identifier: GPL-3.0-or-later

// Scales each antenna down to the noise of the quietest, for the methods that take one variance.

#include "mimo/detectors/method.h"

#include <cmath>

namespace gr::mldecode::mimo {
namespace {

class whitening_method : public method
{
public:
    whitening_method(const settings& given, std::unique_ptr<method> inner)
        : given_(given), inner_(std::move(inner))
    {
    }

    void detect(const vectors& input, std::size_t begin, std::size_t end,
                const mimo_results& results) override
    {
        if (input.noise.antenna_stride == 0)
            return inner_->detect(input, begin, end, results);
        const std::size_t count = end - begin;
        const std::size_t entries = given_.receive * given_.transmit;
        channels_.resize(count * entries);
        received_.resize(count * given_.receive);
        variances_.resize(count);
        for (std::size_t i = 0; i < count; ++i) {
            if (i == 0 || input.noise.vector_stride != 0)
                find_gains(input.noise_from(begin + i));
            whiten(input.channel(begin + i), given_.transmit, &channels_[i * entries]);
            whiten(input.received + (begin + i) * given_.receive, 1,
                   &received_[i * given_.receive]);
            variances_[i] = least_variance_;
        }
        inner_->detect({channels_.data(), entries, received_.data(), {variances_.data(), 1, 0}}, 0,
                       count, results_from(given_, results, begin));
    }

private:
    void find_gains(const mimo_noise& noise)
    {
        least_variance_ = infinity;
        for (int row = 0; row < given_.receive; ++row)
            least_variance_ =
                std::min(least_variance_, noise.variances[row * noise.antenna_stride]);
        for (int row = 0; row < given_.receive; ++row)
            gains_[row] = std::sqrt(least_variance_ / noise.variances[row * noise.antenna_stride]);
    }

    void whiten(const sample* rows, int columns, sample* whitened) const
    {
        for (int row = 0; row < given_.receive; ++row)
            for (int column = 0; column < columns; ++column)
                *whitened++ = sample(complex(*rows++) * gains_[row]);
    }

    const settings& given_;
    std::unique_ptr<method> inner_;
    std::array<double, max_receive> gains_{};
    double least_variance_ = 0;
    std::vector<sample> channels_, received_;
    std::vector<double> variances_;
};

} // namespace

std::unique_ptr<method> make_general_method(const settings& given)
{
    return std::make_unique<whitening_method>(given, given.filter() == linear_filter::none
                                                         ? make_tree_method(given)
                                                         : make_linear_method(given));
}

} // namespace gr::mldecode::mimo
