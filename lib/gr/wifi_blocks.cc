// SPDX-License-Identifier: GPL-3.0-or-later

// The Wi-Fi receiver and transmitter blocks.

#include <gnuradio/mldecode/wifi_blocks.h>

#include "common/require.h"
#include "gr/wifi_ports.h"

#include <gnuradio/io_signature.h>

#include <mutex>

namespace gr::mldecode {
namespace {

gr::io_signature::sptr streams(int count)
{
    return gr::io_signature::make(count, count, count > 0 ? sizeof(gr_complex) : 0);
}

class receiver final : public frame_sink<wifi_receiver>
{
public:
    receiver(std::unique_ptr<wifi_decoder> decoder, double sample_rate,
             const wifi_receiver_options& options)
        : gr::block("wifi_receiver", streams(options.antennas), streams(0)),
          frame_sink(options.real_time), sample_rate_(sample_rate), options_(options),
          decoder_(std::move(decoder))
    {
    }

    void set_pass_bad_frames(bool pass) override
    {
        const std::lock_guard lock(mutex_);
        options_.pass_bad_frames = pass;
        decoder_->set_pass_bad_frames(pass);
    }

private:
    void set_searching(bool searching) override
    {
        const std::lock_guard lock(mutex_);
        decoder_->set_searching(searching);
    }

    void take(const gr_vector_const_void_star& inputs, int first, int count, bool ends) override
    {
        std::vector<const gr_complex*> antennas;
        for (const void* input : inputs)
            antennas.push_back(static_cast<const gr_complex*>(input) + first);
        const std::lock_guard lock(mutex_);
        publish(decoder_->decode(antennas.data(), count));
        if (ends)
            publish(decoder_->finish());
        while (warned_ < decoder_->warnings().size())
            d_logger->warn("{:s}", decoder_->warnings()[warned_++]);
    }

    void reset() override
    {
        const std::lock_guard lock(mutex_);
        decoder_ = wifi_decoder::make(sample_rate_, options_);
        warned_ = 0;
    }

    figures totals() const override
    {
        const std::lock_guard lock(mutex_);
        const statistics run = decoder_->stats();
        figures result;
        for (const char* name :
             {"items", "frames", "rescued", "bad_frames", "cut_short", "bad_headers", "uncertified",
              "too_many_streams", "ldpc", "stbc", "wide", "greenfield", "later", "searches_cut"})
            result.emplace_back(name, run.at(name));
        result.emplace_back("work_per_item", std::round(run.at("work_per_item") * run.at("items")),
                            std::llround(run.at("items")));
        return result;
    }

    void publish(const std::vector<wifi_frame>& frames)
    {
        for (const wifi_frame& frame : frames) {
            frame_fields fields = fields_of(frame);
            fields.emplace_back("rescued", pmt::from_bool(frame.rescued));
            if (frame.mcs)
                fields.insert(fields.end(), {{"mcs", pmt::from_long(*frame.mcs)},
                                             {"short_guard", pmt::from_bool(frame.short_guard)},
                                             {"aggregated", pmt::from_bool(frame.aggregated)}});
            send(frame.psdu, fields);
        }
    }

    double sample_rate_;
    mutable std::mutex mutex_;
    wifi_receiver_options options_;
    std::unique_ptr<wifi_decoder> decoder_;
    std::size_t warned_ = 0;
};

// A receiver's PDU has all of these keys, and is sent again as it came.
wifi_transmitter_options overridden(wifi_transmitter_options options, const pmt::pmt_t& metadata)
{
    const auto entry = [&](const char* key) {
        return pmt::dict_ref(metadata, pmt::intern(key), pmt::PMT_NIL);
    };
    if (!pmt::is_null(entry("mcs"))) {
        const double mcs = pmt::to_double(entry("mcs"));
        require(mcs >= 0 && mcs < 32 && mcs == std::floor(mcs), "mcs must be 0 to 31", mcs);
        options.mcs = static_cast<int>(mcs);
        options.rate.reset();
        options.preamble = "long";
    } else if (!pmt::is_null(entry("rate"))) {
        const double rate = pmt::to_double(entry("rate"));
        const bool has_choice = rate == 2 || rate == 5.5 || rate == 11;
        options = {rate,  {},    has_choice ? options.preamble : "long",
                   false, false, options.append_fcs};
    }
    if (!pmt::is_null(entry("preamble")))
        if (const std::string name = pmt::symbol_to_string(entry("preamble"));
            name != "ofdm" && name != "ht")
            options.preamble = name;
    if (!pmt::is_null(entry("short_guard")))
        options.short_guard = pmt::to_bool(entry("short_guard"));
    return options;
}

class transmitter final : public frame_source<wifi_transmitter, gr_complex>
{
public:
    transmitter(double sample_rate, wifi_transmitter_options options, int antennas, double gap)
        : gr::sync_block("wifi_transmitter", streams(0), streams(antennas)),
          sample_rate_(sample_rate), options_(std::move(options)), antennas_(antennas)
    {
        set_gap(gap_samples(gap, sample_rate));
    }

private:
    std::vector<gr_complex> burst_of(const std::vector<std::uint8_t>& frame,
                                     const pmt::pmt_t& metadata) override
    {
        const auto rows =
            wifi_waveform({frame}, sample_rate_,
                          pmt::is_dict(metadata) ? overridden(options_, metadata) : options_);
        require(rows.size() <= antennas_, "its MCS has " + std::to_string(rows.size()) +
                                              " streams, but the block has " +
                                              std::to_string(antennas_) + " output(s)");
        std::vector<gr_complex> burst;
        for (const auto& row : rows)
            burst.insert(burst.end(), row.begin(), row.end());
        burst.resize(antennas_ * rows[0].size());
        return burst;
    }

    double sample_rate_;
    wifi_transmitter_options options_;
    std::size_t antennas_;
};

} // namespace

wifi_receiver::sptr wifi_receiver::make(double sample_rate, const wifi_receiver_options& options)
{
    return gnuradio::make_block_sptr<receiver>(wifi_decoder::make(sample_rate, options),
                                               sample_rate, options);
}

wifi_transmitter::sptr wifi_transmitter::make(double sample_rate,
                                              const wifi_transmitter_options& options, double gap)
{
    // This also refuses bad options now, and not at the first frame.
    const auto rows = wifi_waveform({std::vector<std::uint8_t>(14)}, sample_rate, options);
    return gnuradio::make_block_sptr<transmitter>(sample_rate, options,
                                                  static_cast<int>(rows.size()), gap);
}

} // namespace gr::mldecode
