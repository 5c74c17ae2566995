// SPDX-License-Identifier: GPL-3.0-or-later

// Hands soft bits to the finder that suits the link, and unwraps and counts its frames.

#include "link/channel/channel.h"
#include "link/hdlc/hdlc.h"
#include "link/packets/packets.h"
#include "link/signal/description.h"
#include "link/stream/stream.h"

#include <utility>

namespace gr::mldecode {

using namespace link;

namespace {

std::unique_ptr<frame_finder> make_finder(const link_description& link, const link_options& options)
{
    constexpr std::int64_t most_work = 1 << 24;
    require(options.max_work >= 0 && options.max_work <= most_work,
            "max_work is " + std::to_string(options.max_work) + ", but must be 0 to " +
                std::to_string(most_work));
    const framing kind = framing_of(link);
    if (kind == framing::packets)
        return make_packet_finder(link, options);
    return kind == framing::stream ? make_stream_finder(link, options)
                                   : make_hdlc_finder(link, options);
}

double ratio(double sum, std::int64_t count)
{
    return count > 0 ? sum / static_cast<double>(count) : 0;
}

} // namespace

class link_decoder::implementation
{
public:
    implementation(const link_description& link, const link_options& options)
        : link_(link), keeps_failed_(options.keep_failed), finder_(make_finder(link, options)),
          channel_(make_channel_decoder(link))
    {
    }

    std::vector<link_frame> decode(soft_pointer soft, std::size_t count)
    {
        constexpr std::size_t piece = 1 << 16;
        for (std::size_t done = 0; channel_ && done < count; done += piece) {
            channel_->push(soft + done, std::min(piece, count - done), between_);
            pass_on();
        }
        if (!channel_)
            finder_->push(soft, count, found_);
        items_ += static_cast<std::int64_t>(count);
        return take();
    }

    std::vector<link_frame> finish()
    {
        while (channel_ && channel_->finish(between_))
            pass_on();
        finder_->finish(found_);
        std::vector<link_frame> last = take();
        channel_ = make_channel_decoder(link_);
        return last;
    }

    void set_searching(bool searching) { found_.is_searching = searching; }

    statistics stats() const
    {
        const std::int64_t found = plain_ + rescued_ + lost_;
        return {{"items", items_},
                {"found", found},
                {"frames", plain_ + rescued_},
                {"plain", plain_},
                {"rescued", rescued_},
                {"lost", lost_},
                {"unverified", unverified_},
                {"too_long", found_.too_long},
                {"searches_cut", found_.searches_cut},
                {"corrected", corrected_},
                {"work_per_item", ratio(static_cast<double>(found_.trials), items_)},
                {"esn0", ratio(esn0_, found)}};
    }

    std::vector<std::string> warnings() const { return finder_->warnings(); }

private:
    void pass_on()
    {
        finder_->push(between_.data(), between_.size(), found_);
        between_.clear();
    }

    void unwrap(link_frame& frame) const
    {
        if (link_.crc && !link_.keeps_crc) {
            const int size = static_cast<int>(frame.data.size()) - link_.crc->width() / 8;
            frame = with_data_size(std::move(frame), std::max(size, 0));
        }
        if (!has_cadus(link_))
            frame.parity.clear();
        bytes& data = frame.data;
        if (link_.ethertype && data.size() >= envelope_size) {
            const std::size_t length = enveloped_length(data);
            data.erase(data.begin(), data.begin() + envelope_size);
            data.resize(std::min(length, data.size()));
        }
    }

    std::vector<link_frame> take()
    {
        std::vector<link_frame> frames;
        found_.ends.clear();
        for (link_frame& frame : std::exchange(found_.frames, {})) {
            ++(frame.failed ? lost_ : frame.rescued ? rescued_ : plain_);
            unverified_ += !frame.failed && !frame.verified;
            corrected_ += frame.corrected;
            esn0_ += frame.esn0;
            if (frame.failed && !keeps_failed_)
                continue;
            unwrap(frame);
            frame.position = channel_ ? channel_->input_index(frame.position) : frame.position;
            frames.push_back(std::move(frame));
        }
        return frames;
    }

    link_description link_;
    bool keeps_failed_;
    std::unique_ptr<frame_finder> finder_;
    std::unique_ptr<channel_decoder> channel_;
    std::vector<float> between_;
    findings found_;
    std::int64_t items_ = 0, plain_ = 0, rescued_ = 0, lost_ = 0, unverified_ = 0, corrected_ = 0;
    double esn0_ = 0; // summed
};

link_decoder::link_decoder(const link_description& link, const link_options& options)
    : implementation_(std::make_unique<implementation>(link, options))
{
}

link_decoder::~link_decoder() = default;

std::vector<link_frame> link_decoder::decode(const float* soft, std::size_t count)
{
    return implementation_->decode(soft, count);
}

std::vector<link_frame> link_decoder::decode_bytes(const std::int8_t* soft, std::size_t count)
{
    return implementation_->decode(soft, count);
}

std::vector<link_frame> link_decoder::finish()
{
    return implementation_->finish();
}

void link_decoder::set_searching(bool searching)
{
    implementation_->set_searching(searching);
}

statistics link_decoder::stats() const
{
    return implementation_->stats();
}

std::vector<std::string> link_decoder::warnings() const
{
    return implementation_->warnings();
}

} // namespace gr::mldecode
