#include "mimo/subcarrier_detector.h"

#include "mimo/model/basics.h"

#include <numeric>

namespace gr::mldecode {
namespace mimo {
namespace {

class detector : public subcarrier_detector
{
public:
    detector(int transmit, int receive, std::unique_ptr<mimo_detector> inner)
        : transmit_(transmit), receive_(receive), inner_(std::move(inner))
    {
    }

    void set_channels(const sample* channels, int count) override
    {
        count_ = count;
        channels_.assign(channels, channels + count_ * receive_ * transmit_);
        vectors_.resize(count_ * receive_);
        ratios_.resize(count_ * inner_->output_length());
        nodes_.resize(count_);
    }

    void detect(const sample* received, float* soft) override
    {
        for (std::size_t i = 0; i < count_; ++i)
            for (std::size_t row = 0; row < receive_; ++row)
                vectors_[i * receive_ + row] = received[row * count_ + i];
        mimo_results results;
        results.soft = ratios_.data();
        results.work = nodes_.data();
        inner_->detect(channels_.data(), receive_ * transmit_, vectors_.data(), count_, results, 1);
        const std::size_t bits = inner_->output_length();
        for (std::size_t i = 0; i < count_; ++i)
            for (std::size_t bit = 0; bit < bits; ++bit)
                soft[bit * count_ + i] = ratios_[i * bits + bit];
        work_ = std::accumulate(nodes_.begin(), nodes_.end(), work_);
    }

    std::int64_t work() const override { return work_; }

private:
    std::size_t transmit_, receive_, count_ = 0;
    std::unique_ptr<mimo_detector> inner_;
    std::vector<sample> channels_, vectors_;
    std::vector<float> ratios_;
    std::vector<std::int64_t> nodes_;
    std::int64_t work_ = 0;
};

} // namespace
} // namespace mimo

std::unique_ptr<subcarrier_detector>
subcarrier_detector::make(int transmit, int receive, const std::vector<std::complex<float>>& points,
                          const mimo_options& options)
{
    mimo_options whitened = options;
    whitened.soft = true;
    whitened.noise_variance = 1;
    return std::make_unique<mimo::detector>(
        transmit, receive, mimo_detector::make(transmit, receive, points, whitened));
}

} // namespace gr::mldecode
