// SPDX-License-Identifier: GPL-3.0-or-later

// The framer and deframer blocks, under their general names and those of CCSDS.

#include <gnuradio/mldecode/ccsds_blocks.h>
#include <gnuradio/mldecode/link_blocks.h>

#include "gr/frame_file_sink.h"
#include "gr/frame_ports.h"
#include "gr/input_watch.h"
#include "gr/soft_input.h"
#include "gr/tag_clock.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <cmath>
#include <mutex>

namespace gr::mldecode {
namespace {

// The CCSDS block keeps the keys with which it was released.
template <class Interface>
class deframer_block final : public frame_sink<Interface>
{
    static constexpr bool is_ccsds = std::is_same_v<Interface, ccsds_deframer>;
    static constexpr const char* esn0_key = is_ccsds ? "es_n0" : "esn0";

public:
    deframer_block(const link_description& link, const link_options& options, soft_input input,
                   bool cadu, double symbol_rate)
        : gr::block(is_ccsds ? "ccsds_deframer" : "deframer", input.signature(),
                    gr::io_signature::make(0, 0, 0)),
          frame_sink<Interface>(options.real_time), link_(link), options_(options),
          input_(std::move(input)), gives_cadus_(cadu),
          clock_(symbol_rate * (link.modulation == "bpsk" ? 1 : 2))
    {
        if (cadu && !has_cadus(link))
            throw std::invalid_argument("a CADU has one size, and this link's frames have not");
        if (symbol_rate < 0 || !std::isfinite(symbol_rate))
            throw std::invalid_argument("symbol_rate is " + std::to_string(symbol_rate) +
                                        ", but must be above 0, or 0 to take it from rx_rate tags");
        deframer_block::reset();
    }

private:
    void reset() override
    {
        decoder_ = std::make_unique<link_decoder>(link_, options_);
        warnings_logged_ = 0;
        clock_.reset();
        note_totals();
    }

    void set_searching(bool searching) override { decoder_->set_searching(searching); }

    void take(const gr_vector_const_void_star& inputs, int first, int count, bool ends) override
    {
        const void* const input = inputs[0];
        if (!is_ccsds)
            clock_.follow(*this, first, count, *this->d_logger);
        if (input_.holds_bytes()) {
            const std::int8_t* const soft = input_.bytes(input, first, count);
            watch(soft, count);
            publish(decoder_->decode_bytes(soft, count));
        } else {
            const float* const soft = static_cast<const float*>(input) + first;
            watch(soft, count);
            publish(decoder_->decode(soft, count));
        }
        if (ends)
            publish(decoder_->finish());
        const std::vector<std::string> warnings = decoder_->warnings();
        for (; warnings_logged_ < warnings.size(); ++warnings_logged_)
            this->d_logger->warn("{:s}", warnings[warnings_logged_]);
        note_totals();
    }

    // The decoder finds sync words beside any offset, but not in every rotation of QPSK.
    template <class Soft>
    void watch(const Soft* soft, int count)
    {
        if (link_.modulation != "bpsk")
            watch_.look(soft, count, *this->d_logger);
    }

    void publish(std::vector<link_frame> frames)
    {
        for (link_frame& frame : frames) {
            if (frame.failed && is_ccsds)
                frame.data.clear();
            else if (gives_cadus_)
                frame.data = cadu_of(link_.marker, frame.data, frame.parity);
            std::vector<std::pair<const char*, pmt::pmt_t>> fields{
                {"position", index_value(frame.position)},
                {"corrected", pmt::from_long(frame.corrected)},
                {esn0_key, pmt::from_double(frame.esn0)},
                {"rescued", pmt::from_bool(frame.rescued)}};
            if (!is_ccsds || (!frame.verified && !frame.failed))
                fields.emplace_back("verified", pmt::from_bool(frame.verified));
            if (!is_ccsds && has_cadus(link_)) {
                fields.emplace_back("marker",
                                    pmt::init_u8vector(link_.marker.size(), link_.marker));
                fields.emplace_back("parity",
                                    pmt::init_u8vector(frame.parity.size(), frame.parity));
            }
            if (const std::optional<double> time = clock_.time_of(frame.position))
                fields.emplace_back("time", pmt::from_double(*time));
            if (is_ccsds || !frame.data.empty())
                this->send(frame.data, fields);
        }
    }

    // A copy, so that asking for them never waits for a search.
    void note_totals()
    {
        const std::lock_guard lock(mutex_);
        totals_ = decoder_->stats();
    }

    figures totals() const override
    {
        const std::lock_guard lock(mutex_);
        figures result;
        for (const char* name :
             {"items", "found", "frames", "plain", "rescued", "lost", "corrected"})
            result.emplace_back(name, totals_.at(name));
        const double items = totals_.at("items");
        const double found = totals_.at("found");
        result.emplace_back("work_per_item", totals_.at("work_per_item") * items,
                            std::llround(items));
        result.emplace_back(esn0_key, totals_.at("esn0") * found, std::llround(found));
        // Every decoder has this figure, under this name.
        result.emplace_back("uncertified", totals_.at("unverified"));
        if (!is_ccsds)
            result.emplace_back("too_long", totals_.at("too_long"));
        if (!is_ccsds || options_.real_time)
            result.emplace_back("searches_cut", totals_.at("searches_cut"));
        return result;
    }

    link_description link_;
    link_options options_;
    soft_input input_;
    bool gives_cadus_;
    tag_clock clock_;
    std::unique_ptr<link_decoder> decoder_;
    soft_bit_watch watch_;
    std::size_t warnings_logged_ = 0;
    mutable std::mutex mutex_;
    statistics totals_;
};

template <class Interface>
class framer_block final : public frame_source<Interface, std::uint8_t>
{
public:
    framer_block(const std::string& name, const link_description& link)
        : gr::sync_block(name, gr::io_signature::make(0, 0, 0), gr::io_signature::make(1, 1, 1)),
          encoder_(link)
    {
    }

private:
    void reset() override
    {
        frame_source<Interface, std::uint8_t>::reset();
        last_burst();
    }

    std::vector<std::uint8_t> burst_of(const std::vector<std::uint8_t>& frame,
                                       const pmt::pmt_t&) override
    {
        std::vector<std::uint8_t> channel_bits;
        encoder_.encode(frame.data(), frame.size(), channel_bits);
        return channel_bits;
    }

    std::vector<std::uint8_t> last_burst() override
    {
        std::vector<std::uint8_t> channel_bits;
        encoder_.finish(channel_bits);
        return channel_bits;
    }

    link_encoder encoder_;
};

} // namespace

framer::sptr framer::make(const link_description& link)
{
    return gnuradio::make_block_sptr<framer_block<framer>>("framer", link);
}

deframer::sptr deframer::make(const link_description& link, const link_options& options,
                              const std::string& input_type, double symbol_rate)
{
    return gnuradio::make_block_sptr<deframer_block<deframer>>(
        link, options, soft_input(input_type), false, symbol_rate);
}

ccsds_framer::sptr ccsds_framer::from_description(const link_description& link)
{
    return gnuradio::make_block_sptr<framer_block<ccsds_framer>>("ccsds_framer", link);
}

ccsds_framer::sptr ccsds_framer::make(const ccsds_link& link)
{
    return from_description(describe(link));
}

ccsds_deframer::sptr ccsds_deframer::from_description(const link_description& link,
                                                      const link_options& options,
                                                      const std::string& input_type, bool cadu)
{
    return gnuradio::make_block_sptr<deframer_block<ccsds_deframer>>(
        link, options, soft_input(input_type), cadu, 0);
}

ccsds_deframer::sptr ccsds_deframer::make(const ccsds_link& link, const ccsds_options& options,
                                          const std::string& input_type, bool cadu)
{
    return from_description(describe(link),
                            {options.max_work, options.threads, options.pass_lost_frames},
                            input_type, cadu);
}

} // namespace gr::mldecode
