// SPDX-License-Identifier: GPL-3.0-or-later

// The two ends of a pilot-framed stream. Both move tags themselves, since items come and go.

#include "gr/mimo_values.h"
#include "gr/packet_block.h"
#include "mimo/pilot_estimator.h"

#include <gnuradio/mldecode/mimo_pilots.h>

#include <algorithm>
#include <utility>

namespace gr::mldecode {
namespace {

// Where a stream stands in its frame.
struct frame_position {
    int pilots, data;
    std::int64_t index = 0;

    bool in_pilots() const { return index < pilots; }
    bool at_end() const { return index == std::int64_t{pilots} + data; }
    void move_to_end() { index = std::int64_t{pilots} + data; }
    // Items until the pilots end, or else until the frame does.
    int run() const { return static_cast<int>(pilots - index + (in_pilots() ? 0 : data)); }
};

class inserter_impl : public packet_block<with_large_buffers<mimo_pilot_inserter>>
{
public:
    inserter_impl(int transmit, frame_position frame, std::vector<gr_complex> pilots,
                  const std::string& frame_tag, const std::string& length_tag)
        : gr::block("mimo_pilot_inserter", mimo::vector_port(transmit),
                    mimo::vector_port(transmit)),
          width_(transmit), frame_(frame), pilots_(std::move(pilots)),
          frame_key_(mimo::tag_key(frame_tag))
    {
        set_tag_propagation_policy(TPP_DONT);
        use_length_tag(length_tag);
    }

    bool start() override
    {
        if (run_.is_new(*this))
            frame_.index = 0;
        return packet_block::start();
    }

    void forecast(int /*wanted*/, gr_vector_int& needed) override { needed[0] = required_input(); }

private:
    int stream_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                    gr_vector_void_star& outputs) override
    {
        const auto* in = static_cast<const gr_complex*>(inputs[0]);
        auto* out = static_cast<gr_complex*>(outputs[0]);
        int read = 0;
        int written = 0;
        while (written < room && read < available[0]) {
            if (frame_.at_end())
                frame_.index = 0;
            if (frame_.index == 0 && pmt::is_symbol(frame_key_))
                add_item_tag(0, nitems_written(0) + written, frame_key_, pmt::PMT_T);
            int length = std::min(frame_.run(), room - written);
            if (frame_.in_pilots())
                std::copy_n(&pilots_[frame_.index * width_], length * width_,
                            out + written * width_);
            else {
                length = std::min(length, available[0] - read);
                std::copy_n(in + read * width_, length * width_, out + written * width_);
                move_tags(read, length, written);
                read += length;
            }
            written += length;
            frame_.index += length;
        }
        consume_each(read);
        return written;
    }

    // A packet begins with a frame, and its last frame may be short.
    void convert(packet& whole) override
    {
        const std::size_t data = frame_.data, pilots = frame_.pilots, length = whole.length();
        const std::size_t frames = (length + data - 1) / data;
        auto* out = whole.output<gr_complex>((length + frames * pilots) * width_);
        for (gr::tag_t& tag : whole.tags)
            tag.offset += (tag.offset / data + 1) * pilots;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            out = std::copy(pilots_.begin(), pilots_.end(), out);
            out = std::copy_n(whole.input<gr_complex>() + frame * data * width_,
                              std::min(data, length - frame * data) * width_, out);
            if (pmt::is_symbol(frame_key_))
                whole.tags.push_back(tag_at(frame * (pilots + data), frame_key_, pmt::PMT_T));
        }
    }

    void move_tags(int from, int length, int to)
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, from, from + length);
        for (gr::tag_t& tag : tags) {
            tag.offset += nitems_written(0) + to - nitems_read(0) - from;
            add_item_tag(0, tag);
        }
    }

    const int width_;
    run_watch run_;
    frame_position frame_;
    const std::vector<gr_complex> pilots_;
    const pmt::pmt_t frame_key_;
};

class estimator_impl : public packet_block<with_large_buffers<mimo_channel_estimator>>
{
public:
    estimator_impl(int transmit, int receive, int data_length, mimo::pilot_estimator estimator,
                   const std::string& frame_tag, const std::string& length_tag)
        : gr::block("mimo_channel_estimator", mimo::vector_port(receive),
                    mimo::received_ports(transmit, receive)),
          width_(receive), frame_{estimator.pilot_count(), data_length},
          estimator_(std::move(estimator)), received_pilots_(frame_.pilots * receive),
          frame_key_(mimo::tag_key(frame_tag))
    {
        set_tag_propagation_policy(TPP_DONT);
        use_length_tag(length_tag);
    }

    bool start() override
    {
        if (run_.is_new(*this)) {
            frame_.move_to_end();
            estimator_.forget_noise();
        }
        return packet_block::start();
    }

    void forecast(int /*wanted*/, gr_vector_int& needed) override { needed[0] = required_input(); }

private:
    int stream_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                    gr_vector_void_star& outputs) override
    {
        std::vector<gr::tag_t> tags;
        get_tags_in_window(tags, 0, 0, available[0]);
        std::stable_sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
        const std::uint64_t first = nitems_read(0);
        auto tag = tags.cbegin();
        int read = 0;
        int written = 0;
        while (written < room && read < available[0]) {
            const auto later = std::find_if(
                tag, tags.cend(), [&](const gr::tag_t& t) { return t.offset > first + read; });
            take_tags(tag, later);
            tag = later;
            int length = (tag == tags.end() ? available[0] : int(tag->offset - first)) - read;
            const gr_complex* in = static_cast<const gr_complex*>(inputs[0]) + read * width_;
            if (frame_.in_pilots())
                length = take_pilots(in, length);
            else if (!frame_.at_end()) {
                length = pass_data(in, std::min(length, room - written), outputs, written);
                written += length;
            }
            read += length;
        }
        consume_each(read);
        return written;
    }

    void convert(packet& whole) override
    {
        const std::size_t data = frame_.data, pilots = frame_.pilots, period = pilots + data;
        const auto data_before = [&](std::size_t item) {
            return item / period * data + std::max(item % period, pilots) - pilots;
        };
        const std::size_t length = data_before(whole.length());
        if (const std::size_t rest = whole.length() % period; rest > 0 && rest <= pilots)
            whole.misfit = "ends in pilots, which are dropped";
        for (const gr::tag_t& tag : std::exchange(whole.tags, {}))
            if (passes(tag))
                whole.tags.emplace_back(tag).offset = data_before(tag.offset);

        const std::vector<gr_complex>& channel = estimator_.channel();
        const bool gives_channels = detail()->noutputs() > 1;
        auto* out = whole.output<gr_complex>(length * width_);
        auto* channels = whole.output<gr_complex>(gives_channels ? length * channel.size() : 0, 1);
        for (std::size_t done = 0; done < length; done += data) {
            const gr_complex* frame = whole.input<gr_complex>() + done / data * period * width_;
            const std::size_t count = std::min(data, length - done);
            estimator_.estimate(frame);
            for (const gr::tag_t& tag : estimate_tags(done))
                whole.tags.push_back(tag);
            out = std::copy_n(frame + pilots * width_, count * width_, out);
            for (std::size_t item = 0; gives_channels && item < count; ++item)
                channels = std::copy(channel.begin(), channel.end(), channels);
        }
    }

    // Another block's account of the channel or the noise would override ours.
    bool passes(const gr::tag_t& tag) const
    {
        return !pmt::eq(tag.key, channel_key_) &&
               !(pmt::eq(tag.key, noise_key_) && estimator_.measures_noise());
    }

    std::vector<gr::tag_t> estimate_tags(std::uint64_t offset) const
    {
        const std::vector<gr_complex>& channel = estimator_.channel();
        std::vector<gr::tag_t> tags{
            tag_at(offset, channel_key_, pmt::init_c32vector(channel.size(), channel))};
        if (const std::optional<double> variance = estimator_.noise_variance())
            tags.push_back(tag_at(offset, noise_key_, pmt::from_double(*variance)));
        return tags;
    }

    using tag_iterator = std::vector<gr::tag_t>::const_iterator;

    // Sees whether a frame starts on the item with these tags, and keeps them for the next output.
    void take_tags(tag_iterator begin, tag_iterator end)
    {
        const auto marks_frame = [&](const gr::tag_t& tag) { return pmt::eq(tag.key, frame_key_); };
        if (pmt::is_symbol(frame_key_) ? std::any_of(begin, end, marks_frame) : frame_.at_end()) {
            frame_.index = 0;
            waiting_tags_.clear();
        }
        if (!frame_.at_end())
            std::copy_if(begin, end, std::back_inserter(waiting_tags_),
                         [&](const gr::tag_t& tag) { return passes(tag); });
    }

    int take_pilots(const gr_complex* in, int most)
    {
        const int length = std::min(most, frame_.run());
        std::copy_n(in, length * width_, &received_pilots_[frame_.index * width_]);
        frame_.index += length;
        if (!frame_.in_pilots())
            estimator_.estimate(received_pilots_.data());
        return length;
    }

    int pass_data(const gr_complex* in, int most, gr_vector_void_star& outputs, int at)
    {
        const std::vector<gr_complex>& channel = estimator_.channel();
        const std::uint64_t offset = nitems_written(0) + at;
        for (const gr::tag_t& tag : waiting_tags_)
            add_item_tag(0, offset, tag.key, tag.value, tag.srcid);
        waiting_tags_.clear();
        if (frame_.index == frame_.pilots)
            for (const gr::tag_t& tag : estimate_tags(offset))
                add_item_tag(0, tag);
        const int length = std::min(most, frame_.run());
        std::copy_n(in, length * width_, static_cast<gr_complex*>(outputs[0]) + at * width_);
        for (int item = at; outputs.size() > 1 && item < at + length; ++item)
            std::copy(channel.begin(), channel.end(),
                      static_cast<gr_complex*>(outputs[1]) + item * channel.size());
        frame_.index += length;
        return length;
    }

    const int width_;
    run_watch run_;
    frame_position frame_;
    mimo::pilot_estimator estimator_;
    std::vector<gr_complex> received_pilots_;
    std::vector<gr::tag_t> waiting_tags_;
    const pmt::pmt_t frame_key_;
    const pmt::pmt_t channel_key_ = pmt::intern("channel");
    const pmt::pmt_t noise_key_ = pmt::intern("noise_variance");
};

int checked_data_length(int data_length)
{
    require(data_length >= 1, "data_length must be at least 1", data_length);
    return data_length;
}

} // namespace

mimo_pilot_inserter::sptr mimo_pilot_inserter::make(int transmit, int data_length,
                                                    const std::vector<gr_complex>& pilots,
                                                    const std::string& frame_tag,
                                                    const std::string& length_tag)
{
    const frame_position frame{mimo::checked_pilot_count(transmit, pilots),
                               checked_data_length(data_length)};
    return gnuradio::make_block_sptr<inserter_impl>(transmit, frame, pilots, frame_tag, length_tag);
}

mimo_channel_estimator::sptr mimo_channel_estimator::make(int transmit, int receive,
                                                          int data_length,
                                                          const std::vector<gr_complex>& pilots,
                                                          const std::string& frame_tag,
                                                          const std::string& length_tag)
{
    return gnuradio::make_block_sptr<estimator_impl>(
        transmit, receive, checked_data_length(data_length),
        mimo::pilot_estimator(transmit, receive, pilots), frame_tag, length_tag);
}

} // namespace gr::mldecode
