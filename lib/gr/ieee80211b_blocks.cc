// SPDX-License-Identifier: GPL-3.0-or-later

// The 802.11b receiver and transmitter blocks.

#include <gnuradio/mldecode/ieee80211b_receiver.h>
#include <gnuradio/mldecode/ieee80211b_transmitter.h>

#include "gr/wifi_ports.h"

#include <gnuradio/io_signature.h>

#include <cmath>
#include <mutex>

namespace gr::mldecode {
namespace {

class receiver final : public frame_sink<ieee80211b_receiver>
{
public:
    receiver(double sample_rate, const ieee80211b_receiver_options& options)
        : gr::block("ieee80211b_receiver", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                    gr::io_signature::make(0, 0, 0)),
          sample_rate_(sample_rate), options_(options),
          decoder_(ieee80211b_decoder::make(sample_rate, options))
    {
    }

    void set_pass_bad_frames(bool pass) override
    {
        const std::lock_guard lock(mutex_);
        options_.pass_bad_frames = pass;
        decoder_->set_pass_bad_frames(pass);
    }

private:
    void take(const gr_vector_const_void_star& inputs, int first, int count, bool ends) override
    {
        const std::lock_guard lock(mutex_);
        publish(decoder_->decode(static_cast<const gr_complex*>(inputs[0]) + first, count));
        if (ends)
            publish(decoder_->finish());
    }

    void reset() override
    {
        const std::lock_guard lock(mutex_);
        decoder_ = ieee80211b_decoder::make(sample_rate_, options_);
    }

    figures totals() const override
    {
        const std::lock_guard lock(mutex_);
        const statistics run = decoder_->stats();
        figures result;
        for (const char* name : {"items", "symbols", "frames", "bad_frames", "cut_short",
                                 "bad_headers", "uncertified"})
            result.emplace_back(name, run.at(name));
        for (const auto& [name, per] :
             {std::pair{"work_per_item", "items"}, {"fallback_rate", "symbols"}})
            result.emplace_back(name, std::round(run.at(name) * run.at(per)),
                                std::llround(run.at(per)));
        return result;
    }

    void publish(const std::vector<ieee80211b_frame>& frames)
    {
        for (const ieee80211b_frame& frame : frames)
            send(frame.psdu, fields_of(frame));
    }

    double sample_rate_;
    mutable std::mutex mutex_;
    ieee80211b_receiver_options options_;
    std::unique_ptr<ieee80211b_decoder> decoder_;
};

class transmitter final : public frame_source<ieee80211b_transmitter, gr_complex>
{
public:
    transmitter(double sample_rate, const ieee80211b_transmitter_options& options, double gap)
        : gr::sync_block("ieee80211b_transmitter", gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(gr_complex))),
          sample_rate_(sample_rate), options_(options)
    {
        // Refuses bad options now, not at the first frame.
        ieee80211b_waveform(std::vector<std::uint8_t>(14), sample_rate, options);
        set_gap(gap_samples(gap, sample_rate));
    }

private:
    std::vector<gr_complex> burst_of(const std::vector<std::uint8_t>& frame,
                                     const pmt::pmt_t& metadata) override
    {
        ieee80211b_transmitter_options options = options_;
        if (pmt::is_dict(metadata)) {
            options.rate = pmt::to_double(
                pmt::dict_ref(metadata, pmt::intern("rate"), pmt::from_double(options.rate)));
            options.preamble = pmt::symbol_to_string(
                pmt::dict_ref(metadata, pmt::intern("preamble"), pmt::intern(options.preamble)));
        }
        return ieee80211b_waveform(frame, sample_rate_, options);
    }

    double sample_rate_;
    ieee80211b_transmitter_options options_;
};

} // namespace

ieee80211b_receiver::sptr ieee80211b_receiver::make(double sample_rate,
                                                    const ieee80211b_receiver_options& options)
{
    return gnuradio::make_block_sptr<receiver>(sample_rate, options);
}

ieee80211b_transmitter::sptr
ieee80211b_transmitter::make(double sample_rate, const ieee80211b_transmitter_options& options,
                             double gap)
{
    return gnuradio::make_block_sptr<transmitter>(sample_rate, options, gap);
}

} // namespace gr::mldecode
