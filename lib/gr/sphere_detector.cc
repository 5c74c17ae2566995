// SPDX-License-Identifier: GPL-3.0-or-later

// Cuts the stream at each tag that changes the channel or the noise, and detects the pieces.

#include "gr/decoding_block.h"
#include "gr/mimo_values.h"
#include "mimo/model/basics.h"

#include <gnuradio/mldecode/sphere_detector.h>

#include <algorithm>
#include <mutex>
#include <numeric>

namespace gr::mldecode {
namespace {

struct vector_totals {
    std::int64_t items = 0, work = 0, uncertified = 0, rejected = 0;
};

struct conditions {
    std::vector<gr_complex> channel;
    std::vector<double> noise; // one variance, or one for each antenna; if empty, as in the options
};

class sphere_detector_impl : public decoding_block<sphere_detector>
{
public:
    sphere_detector_impl(int transmit, int receive, const std::vector<gr_complex>& points,
                         std::unique_ptr<mimo_detector> detector, const mimo_options& options,
                         const std::vector<gr_complex>& channel, const std::string& channel_tag,
                         const std::string& noise_tag)
        : gr::sync_block("sphere_detector", mimo::received_ports(transmit, receive),
                         gr::io_signature::make(
                             1, 1, detector->output_length() * (options.soft ? sizeof(float) : 1))),
          transmit_(transmit), receive_(receive), channel_key_(mimo::tag_key(channel_tag)),
          noise_key_(mimo::tag_key(noise_tag)), points_(points), options_(options),
          detector_(std::move(detector)),
          unknown_channel_(transmit * receive, std::numeric_limits<float>::quiet_NaN())
    {
        if (!channel.empty())
            check_channel(channel);
        current_ = configured_ = {channel, {}};
        listen("channel", &sphere_detector_impl::take_channel);
        listen("noise_variance", &sphere_detector_impl::take_noise_variance);
        request_buffers(std::clamp(65536 / (transmit * receive), 64, 4096));
    }

    void set_channel(const std::vector<gr_complex>& channel) override
    {
        check_channel(channel);
        const std::lock_guard lock(mutex_);
        current_.channel = configured_.channel = channel;
    }

    void set_noise_variance(double noise_variance) override
    {
        mimo::checked_noise_variance(noise_variance);
        const std::lock_guard lock(mutex_);
        current_.noise = configured_.noise = {noise_variance};
    }

    void set_noise_variances(const std::vector<double>& noise_variances) override
    {
        mimo::check_antenna_variances(noise_variances, receive_);
        const std::lock_guard lock(mutex_);
        current_.noise = configured_.noise = noise_variances;
    }

    void set_clip(double clip) override
    {
        const std::lock_guard lock(mutex_);
        detector_->set_clip(clip);
        options_.clip = clip;
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        int done = 0;
        stoppably([&] { done = detect_for_a_while(count, inputs, outputs[0]); });
        report_if_due();
        return done;
    }

private:
    // Vectors for one call of the detector. Only a deep tree can take long over each.
    static constexpr int short_piece = 32, long_piece = 256;
    // On hard input, work() returns early, so that output and setters are not kept waiting.
    static constexpr std::int64_t work_per_call = 1000000;

    void reset() override
    {
        const std::lock_guard lock(mutex_);
        current_ = configured_;
        totals_ = {};
    }

    void abandon_decoder() override
    {
        const std::lock_guard lock(mutex_);
        detector_ = mimo_detector::make(transmit_, receive_, points_, options_);
    }

    figures totals() const override
    {
        const std::lock_guard lock(mutex_);
        return {{"items", totals_.items},
                {"work_per_item", totals_.work, totals_.items},
                {"uncertified", totals_.uncertified},
                {"rejected", totals_.rejected}};
    }

    int detect_for_a_while(int count, const gr_vector_const_void_star& inputs, void* output)
    {
        const std::lock_guard lock(mutex_);
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        std::stable_sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
        const std::uint64_t first = nitems_read(0);
        const std::int64_t work_limit = totals_.work + work_per_call;
        auto tag = tags.begin();
        int done = 0;
        while (done < count && totals_.work < work_limit) {
            for (; tag != tags.end() && tag->offset == first + done; ++tag)
                take_tag(*tag, inputs.size() > 1);
            const int next_tag = tag == tags.end() ? count : static_cast<int>(tag->offset - first);
            const int length = std::min(next_tag - done, transmit_ <= 2 ? long_piece : short_piece);
            detect(inputs, output, done, length);
            done += length;
        }
        return done;
    }

    using taker = void (sphere_detector_impl::*)(const pmt::pmt_t&, bool);

    void listen(const char* name, taker take)
    {
        const pmt::pmt_t port = pmt::intern(name);
        message_port_register_in(port);
        set_msg_handler(port, [this, take](const pmt::pmt_t& message) {
            const std::lock_guard lock(mutex_);
            (this->*take)(mimo::payload(message), true);
        });
    }

    std::string misfit(std::size_t entries) const
    {
        return "the channel has " + std::to_string(entries) + " entries, but " +
               std::to_string(receive_) + " receive by " + std::to_string(transmit_) +
               " transmit antennas need " + std::to_string(receive_ * transmit_);
    }

    void check_channel(const std::vector<gr_complex>& channel) const
    {
        if (channel.size() != unknown_channel_.size())
            throw std::invalid_argument(misfit(channel.size()));
    }

    void reject(const std::string& reason)
    {
        constexpr int most_warnings = 10;
        if (++totals_.rejected <= most_warnings)
            d_logger->warn("ignored a tag or message: {:s}", reason);
    }

    // What a message sets outlasts the run. What a tag sets belongs to its stream.
    void take_channel(const pmt::pmt_t& value, bool lasting)
    {
        std::vector<gr_complex> channel = mimo::complex_entries(value);
        if (channel.size() != unknown_channel_.size())
            return reject(channel.empty() ? "a channel must be a vector of complex numbers"
                                          : misfit(channel.size()));
        if (lasting)
            configured_.channel = channel;
        current_.channel = std::move(channel);
    }

    void take_noise_variance(const pmt::pmt_t& value, bool lasting)
    {
        std::vector<double> noise = mimo::real_entries(value);
        if (const auto shared = mimo::real_number(value);
            shared && mimo::is_noise_variance(*shared))
            noise = {*shared};
        else if (static_cast<int>(noise.size()) != receive_ ||
                 !std::all_of(noise.begin(), noise.end(), mimo::is_antenna_variance))
            return reject(
                "a noise variance must be a finite number, at least 0, or one above 0 for "
                "each of " +
                std::to_string(receive_) + " receive antennas");
        if (lasting)
            configured_.noise = noise;
        current_.noise = std::move(noise);
    }

    void take_tag(const gr::tag_t& tag, bool channel_is_streamed)
    {
        if (pmt::eq(tag.key, channel_key_) && !channel_is_streamed)
            take_channel(tag.value, false);
        else if (pmt::eq(tag.key, noise_key_))
            take_noise_variance(tag.value, false);
    }

    const gr_complex* standing_channel()
    {
        if (!current_.channel.empty())
            return current_.channel.data();
        if (totals_.items == 0)
            d_logger->warn("no channel yet, so the output is zeros; give one by the second input, "
                           "a tag, a message or the parameter");
        return unknown_channel_.data();
    }

    void detect(const gr_vector_const_void_star& inputs, void* output, int first, int count)
    {
        std::array<std::int64_t, long_piece> work;
        std::array<bool, long_piece> certified;
        mimo_results results{nullptr, nullptr, work.data(), certified.data(), nullptr};
        if (options_.soft)
            results.soft = static_cast<float*>(output) + first * detector_->output_length();
        else
            results.symbols = static_cast<std::uint8_t*>(output) + first * transmit_;
        const std::size_t stride = inputs.size() > 1 ? transmit_ * receive_ : 0;
        const gr_complex* channels =
            stride ? static_cast<const gr_complex*>(inputs[1]) + first * stride
                   : standing_channel();
        const gr_complex* received = static_cast<const gr_complex*>(inputs[0]) + first * receive_;
        const std::vector<double>& noise = current_.noise;
        if (noise.empty())
            detector_->detect(channels, stride, received, count, results, 1);
        else
            detector_->detect_with_noise(channels, stride, received,
                                         {noise.data(), 0, noise.size() > 1 ? 1U : 0U}, count,
                                         results, 1);
        totals_.items += count;
        totals_.work += std::accumulate(work.begin(), work.begin() + count, std::int64_t{0});
        totals_.uncertified += std::count(certified.begin(), certified.begin() + count, false);
    }

    const int transmit_, receive_;
    const pmt::pmt_t channel_key_, noise_key_;
    const std::vector<gr_complex> points_;
    mimo_options options_;
    std::unique_ptr<mimo_detector> detector_;
    const std::vector<gr_complex> unknown_channel_;
    mutable std::mutex mutex_;
    conditions configured_, current_;
    vector_totals totals_;
};

} // namespace

void sphere_detector::set_noise_variances(const std::vector<double>&)
{
    throw std::logic_error("this subclass of sphere_detector has no set_noise_variances");
}

sphere_detector::sptr
sphere_detector::make(int transmit, int receive, const std::vector<gr_complex>& points,
                      const mimo_options& options, const std::vector<gr_complex>& channel,
                      const std::string& channel_tag, const std::string& noise_tag)
{
    return gnuradio::make_block_sptr<sphere_detector_impl>(
        transmit, receive, points, mimo_detector::make(transmit, receive, points, options), options,
        channel, channel_tag, noise_tag);
}

} // namespace gr::mldecode
