// SPDX-License-Identifier: GPL-3.0-or-later

// Checks the noise, and hands the vectors to one method for each thread.

#include "common/parallel.h"
#include "mimo/detectors/method.h"

namespace gr::mldecode {
namespace mimo {
namespace {

class detector : public mimo_detector
{
public:
    detector(settings given, const mimo_options& options) : given_(std::move(given))
    {
        if (options.noise_variances.empty()) {
            detector::set_noise_variance(options.noise_variance);
        } else {
            check_antenna_variances(options.noise_variances, given_.receive);
            variances_ = options.noise_variances;
        }
    }

    int output_length() const override
    {
        return given_.soft ? given_.soft_bits() : given_.transmit;
    }

    void set_noise_variance(std::optional<double> noise_variance) override
    {
        if (!noise_variance && (given_.soft || given_.search == algorithm::mmse))
            throw std::invalid_argument(std::string(given_.soft ? "soft output" : "'mmse'") +
                                        " needs noise_variance");
        variances_ = {noise_variance ? checked_noise_variance(*noise_variance) : infinity};
    }

    void set_clip(double clip) override { given_.clip = checked_clip(clip); }

    void detect(const sample* channels, std::size_t channel_stride, const sample* received,
                std::size_t count, const mimo_results& results, unsigned threads) override
    {
        const mimo_noise noise{variances_.data(), 0, variances_.size() > 1 ? 1U : 0U};
        run({channels, channel_stride, received, noise}, count, results, threads);
    }

    void detect_with_noise(const sample* channels, std::size_t channel_stride,
                           const sample* received, const mimo_noise& noise, std::size_t count,
                           const mimo_results& results, unsigned threads) override
    {
        check(noise, count);
        run({channels, channel_stride, received, noise}, count, results, threads);
    }

private:
    void check(const mimo_noise& noise, std::size_t count) const
    {
        if (count > 0 && !noise.variances)
            throw std::invalid_argument("the noise variances must not be null");
        for (std::size_t i = 0; i < count && (i == 0 || noise.vector_stride != 0); ++i) {
            const double* variances = noise.variances + i * noise.vector_stride;
            if (noise.antenna_stride == 0)
                checked_noise_variance(*variances);
            else
                for (int antenna = 0; antenna < given_.receive; ++antenna)
                    check_antenna_variance(variances[antenna * noise.antenna_stride]);
        }
    }

    void run(const vectors& input, std::size_t count, const mimo_results& results, unsigned threads)
    {
        if (results.soft && !given_.soft)
            throw std::invalid_argument("soft results need the option soft");
        const bool as_paper =
            given_.search == algorithm::sphere || given_.search == algorithm::dijkstra;
        if (results.counts && (results.soft || !as_paper))
            throw std::invalid_argument(
                "counters are for hard decisions with algorithm 'sphere' or 'dijkstra'");

        // Each thread factors a shared channel for itself, which would show in the counts.
        const unsigned workers = results.counts ? 1 : thread_count(threads);
        methods_.resize(std::max<std::size_t>(methods_.size(), workers));
        parallel_for(count, 256, workers, [&](unsigned worker, std::size_t begin, std::size_t end) {
            method_of(worker).detect(input, begin, end, results);
        });
    }

    method& method_of(unsigned worker)
    {
        if (!methods_[worker])
            methods_[worker] = make_method(given_);
        return *methods_[worker];
    }

    settings given_;
    std::vector<double> variances_; // one for all antennas, or one for each
    std::vector<std::unique_ptr<method>> methods_;
};

} // namespace
} // namespace mimo

void mimo_detector::detect_with_noise(const std::complex<float>*, std::size_t,
                                      const std::complex<float>*, const mimo_noise&, std::size_t,
                                      const mimo_results&, unsigned)
{
    throw std::logic_error("this subclass of mimo_detector has no detect_with_noise");
}

std::unique_ptr<mimo_detector> mimo_detector::make(int transmit, int receive,
                                                   const std::vector<std::complex<float>>& points,
                                                   const mimo_options& options)
{
    return std::make_unique<mimo::detector>(
        mimo::checked_settings(transmit, receive, points, options), options);
}

} // namespace gr::mldecode
