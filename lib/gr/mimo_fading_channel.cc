// SPDX-License-Identifier: GPL-3.0-or-later

// The simulated channel. It draws its numbers item by item, so the seed alone decides them.

#include "gr/mimo_values.h"
#include "gr/scheduling.h"
#include "mimo/model/basics.h"

#include <gnuradio/mldecode/mimo_fading_channel.h>

#include <atomic>
#include <cmath>
#include <random>

namespace gr::mldecode {
namespace {

class fading_channel_impl : public with_large_buffers<mimo_fading_channel>
{
public:
    fading_channel_impl(int transmit, int receive, double noise_variance, std::int64_t coherence,
                        std::uint64_t seed, const std::string& channel_tag)
        : gr::sync_block("mimo_fading_channel", mimo::vector_port(transmit),
                         mimo::received_ports(transmit, receive)),
          transmit_(transmit), receive_(receive), coherence_(coherence), seed_(seed),
          channel_key_(mimo::tag_key(channel_tag)), noise_variance_(noise_variance),
          channel_(transmit * receive), generator_(seed)
    {
        // With tags on both outputs, a detector fed by both would pass each one on twice.
        set_tag_propagation_policy(TPP_DONT);
    }

    void set_noise_variance(double noise_variance) override
    {
        noise_variance_ = mimo::checked_noise_variance(noise_variance);
    }

    bool start() override
    {
        if (run_.is_new(*this)) {
            generator_.seed(seed_);
            until_change_ = 0;
        }
        return with_large_buffers::start();
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const auto* sent = static_cast<const gr_complex*>(inputs[0]);
        auto* received = static_cast<gr_complex*>(outputs[0]);
        const double noise_level = std::sqrt(noise_variance_.load());
        for (int item = 0; item < count; ++item, sent += transmit_, --until_change_) {
            if (until_change_ == 0)
                fade(nitems_written(0) + item);
            for (int row = 0; row < receive_; ++row) {
                mimo::complex sum = noise_level * unit_gaussian();
                for (int column = 0; column < transmit_; ++column)
                    sum += mimo::times(channel_[row * transmit_ + column], sent[column]);
                *received++ = gr_complex(sum);
            }
            if (outputs.size() > 1)
                std::copy(channel_.begin(), channel_.end(),
                          static_cast<gr_complex*>(outputs[1]) + item * channel_.size());
        }
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        for (gr::tag_t& tag : tags) {
            tag.offset += nitems_written(0) - nitems_read(0);
            add_item_tag(0, tag);
        }
        return count;
    }

private:
    // Marsaglia's polar method, written out since standard libraries differ in theirs.
    mimo::complex unit_gaussian()
    {
        const auto uniform = [&] { return double(generator_() >> 11) * 0x1p-52 - 1; };
        while (true) {
            const mimo::complex point{uniform(), uniform()};
            const double energy = mimo::energy(point);
            if (energy > 0 && energy < 1)
                return point * std::sqrt(-std::log(energy) / energy);
        }
    }

    void fade(std::uint64_t offset)
    {
        for (gr_complex& entry : channel_)
            entry = gr_complex(unit_gaussian());
        until_change_ = coherence_;
        if (pmt::is_symbol(channel_key_))
            add_item_tag(0, offset, channel_key_, pmt::init_c32vector(channel_.size(), channel_));
    }

    const int transmit_, receive_;
    const std::int64_t coherence_;
    const std::uint64_t seed_;
    const pmt::pmt_t channel_key_;
    std::atomic<double> noise_variance_;
    std::vector<gr_complex> channel_;
    std::mt19937_64 generator_;
    std::int64_t until_change_ = 0;
    run_watch run_;
};

} // namespace

mimo_fading_channel::sptr mimo_fading_channel::make(int transmit, int receive,
                                                    double noise_variance, std::int64_t coherence,
                                                    std::uint64_t seed,
                                                    const std::string& channel_tag)
{
    mimo::check_antennas(transmit, receive);
    require(coherence >= 1, "coherence must be at least 1", coherence);
    return gnuradio::make_block_sptr<fading_channel_impl>(
        transmit, receive, mimo::checked_noise_variance(noise_variance), coherence, seed,
        channel_tag);
}

} // namespace gr::mldecode
