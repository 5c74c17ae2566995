// SPDX-License-Identifier: GPL-3.0-or-later

// The treeless detector's rows are already in the order of an OFDM symbol. Whatever it cannot do
// goes to the general method, vector by vector.

#include "mimo/subcarrier_detector.h"

#include "mimo/detectors/method.h"

#include <numeric>

namespace gr::mldecode {
namespace mimo {
namespace {

constexpr double unit_variance = 1;
constexpr mimo_noise white_noise{&unit_variance, 0, 0};

class whitened_detector : public subcarrier_detector
{
public:
    explicit whitened_detector(settings given)
        : given_(std::move(given)), entries_(given_.receive * given_.transmit),
          general_(make_general_method(given_))
    {
    }

    void set_channels(const sample* channels, int count) override
    {
        require(count >= 0, "the number of subcarriers must be at least 0", count);
        count_ = count;
        channels_.assign(channels, channels + count * entries_);
        for (int first = 0; first < count; first += block_width) {
            if (first / block_width == int(blocks_.size()) && !add_block())
                return;
            blocks_[first / block_width].set_channels(channels + first * entries_, entries_,
                                                      std::min(block_width, count - first));
        }
    }

    void detect(const sample* received, float* soft) override
    {
        if (blocks_.empty())
            return detect_generally(received, soft, 0, count_);
        for (int first = 0; first < count_; first += block_width) {
            const int count = std::min(block_width, count_ - first);
            treeless_detector& block = blocks_[first / block_width];
            block.set_received(received + first, 1, count_, count);
            position_set left = block.detect(count, given_.clip);
            block.write_ratios(soft + first, 1, count_, count);
            work_ += block.work() * (count - __builtin_popcountll(left));
            for (; left != 0; left &= left - 1)
                detect_generally(received, soft, first + __builtin_ctzll(left), 1);
        }
    }

    std::int64_t work() const override { return work_; }

private:
    bool add_block()
    {
        std::optional<treeless_detector> block = make_treeless_detector(given_);
        if (!block)
            return false;
        block->set_noise(white_noise, block_width);
        blocks_.push_back(std::move(*block));
        return true;
    }

    void detect_generally(const sample* received, float* soft, int first, int count)
    {
        const int receive = given_.receive;
        const int bits = given_.soft_bits();
        vectors_.resize(count * receive);
        ratios_.resize(count * bits);
        nodes_.resize(count);
        for (int i = 0; i < count; ++i)
            for (int row = 0; row < receive; ++row)
                vectors_[i * receive + row] = received[row * count_ + first + i];
        general_->detect(
            {channels_.data() + first * entries_, entries_, vectors_.data(), white_noise}, 0, count,
            {nullptr, ratios_.data(), nodes_.data()});
        for (int i = 0; i < count; ++i)
            for (int bit = 0; bit < bits; ++bit)
                soft[bit * count_ + first + i] = ratios_[i * bits + bit];
        work_ = std::accumulate(nodes_.begin(), nodes_.end(), work_);
    }

    const settings given_;
    const std::size_t entries_; // of one channel
    int count_ = 0;
    std::vector<treeless_detector> blocks_;
    std::unique_ptr<method> general_;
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
    mimo_options soft_options = options;
    soft_options.soft = true;
    return std::make_unique<mimo::whitened_detector>(
        mimo::checked_settings(transmit, receive, points, soft_options));
}

} // namespace gr::mldecode
