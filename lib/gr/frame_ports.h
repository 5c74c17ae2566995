// SPDX-License-Identifier: GPL-3.0-or-later

// The bases of blocks that have streams on one side, and PDUs on the port "frames" on the other.
#pragma once

#include "gr/decoding_block.h"
#include "gr/pdus.h"

#include <algorithm>
#include <atomic>
#include <deque>
#include <thread>
#include <utility>

namespace gr::mldecode {

// A 32-bit system's long is full after two minutes of samples.
inline pmt::pmt_t index_value(std::int64_t index)
{
    const auto narrow = static_cast<long>(index);
    return narrow == index ? pmt::from_long(narrow) : pmt::from_uint64(index);
}

using frame_fields = std::vector<std::pair<const char*, pmt::pmt_t>>;

// The newest item is decoded, but stays in the buffer until the upstream block has finished. That
// earns a last call, in which a frame that ends with the file still reaches the blocks downstream.
template <class Interface>
class frame_sink : public decoding_block<Interface>
{
public:
    bool start() override
    {
        left_in_buffer_ = 0;
        return decoding_block<Interface>::start();
    }

    void forecast(int, gr_vector_int& required) override
    {
        std::fill(required.begin(), required.end(), any_ends_within(1) ? 1 : left_in_buffer_ + 1);
    }

    int general_work(int, gr_vector_int& available, gr_vector_const_void_star& input,
                     gr_vector_void_star&) override
    {
        const auto [fewest, most] = std::minmax_element(available.begin(), available.end());
        int count = *fewest;
        if (keeps_real_time_) {
            // The buffer is free again only after this call, so each takes a small part of it.
            const int capacity = this->detail()->input(0)->max_possible_items_available();
            set_searching(count <= capacity / 4 || any_ends_within(count));
            count = std::min(count, capacity / 32 + 2);
        }
        const bool ends = any_ends_within(count);
        if (ends && *most > count)
            this->d_logger->warn("the inputs differ in length, so all end with the shortest");
        if (!this->stoppably([&] { take(input, left_in_buffer_, count - left_in_buffer_, ends); }))
            return 0;
        if (ends)
            this->report();
        else
            this->report_if_due();
        left_in_buffer_ = ends ? 0 : 1;
        this->consume_each(count - left_in_buffer_);
        return count - left_in_buffer_;
    }

protected:
    // The larger buffer holds a tenth of a second of the fastest inputs.
    explicit frame_sink(bool keeps_real_time = false) : keeps_real_time_(keeps_real_time)
    {
        this->request_buffers(keeps_real_time ? 1 << 20 : 1 << 16);
        this->message_port_register_out(frames_port());
    }

    // A block that keeps real time is told to search only while little input waits.
    virtual void set_searching(bool /*searching*/) {}

    // Decodes `count` items of each input from `first` on. With `ends`, they are the stream's last.
    virtual void take(const gr_vector_const_void_star& inputs, int first, int count, bool ends) = 0;

    void send(const std::vector<std::uint8_t>& frame, const frame_fields& fields)
    {
        pmt::pmt_t metadata = pmt::make_dict();
        for (const auto& [key, value] : fields)
            metadata = pmt::dict_add(metadata, pmt::intern(key), value);
        this->message_port_pub(frames_port(),
                               pmt::cons(metadata, pmt::init_u8vector(frame.size(), frame)));
    }

private:
    bool any_ends_within(int items) const
    {
        for (int port = 0; port < this->detail()->ninputs(); ++port)
            if (input_ends_within(*this, items, port))
                return true;
        return false;
    }

    bool keeps_real_time_;
    int left_in_buffer_ = 0;
};

// Frames wait in a queue of the block's own, since GNU Radio's drops some of them once it holds a
// few thousand, and counts none.
template <class Interface, class Item>
class frame_source : public decoding_block<Interface>
{
public:
    bool stop() override
    {
        if (overflowed_ > 0)
            this->d_logger->warn("dropped {:d} frames that found the queue full", overflowed_);
        overflowed_ = 0;
        return decoding_block<Interface>::stop();
    }

    int work(int noutput_items, gr_vector_const_void_star&, gr_vector_void_star& output) override
    {
        if (sent_ == length_ && !begin_burst()) {
            if (this->finished())
                this->report();
            else
                this->report_if_due();
            // Not every release's scheduler lets an idle source rest.
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            return 0;
        }
        const std::size_t count = std::min<std::size_t>(noutput_items, length_ - sent_);
        const std::size_t row = burst_.size() / output.size();
        for (std::size_t port = 0; port < output.size(); ++port)
            for (std::size_t n = 0; n < count; ++n)
                static_cast<Item*>(output[port])[n] =
                    sent_ + n < row ? burst_[port * row + sent_ + n] : Item{};
        sent_ += count;
        items_ += static_cast<std::int64_t>(count);
        this->report_if_due();
        return static_cast<int>(count);
    }

protected:
    frame_source()
    {
        this->message_port_register_in(frames_port());
        this->set_msg_handler(frames_port(), [this](const pmt::pmt_t& message) { take(message); });
    }

    // It has each output's row, one after another. If it throws, the frame is logged and dropped.
    virtual std::vector<Item> burst_of(const std::vector<std::uint8_t>& frame,
                                       const pmt::pmt_t& metadata) = 0;

    // What is still to be sent once no more frames will come.
    virtual std::vector<Item> last_burst() { return {}; }

    // This many zeros follow each burst.
    void set_gap(std::size_t items) { gap_ = items; }

    // Frames that an earlier run left waiting are sent in this one.
    void reset() override
    {
        sent_ = length_ = 0;
        items_ = frames_ = dropped_ = 0;
    }

private:
    static constexpr std::size_t most_waiting = 100000;

    figures totals() const override
    {
        return {{"items", items_.load()},
                {"frames", frames_.load()},
                {"dropped_pdus", dropped_.load()}};
    }

    void take(const pmt::pmt_t& message)
    {
        if (waiting_.size() < most_waiting) {
            waiting_.push_back(message);
            return;
        }
        ++dropped_;
        if (overflowed_++ == 0)
            this->d_logger->warn("{:d} frames are waiting to be sent; dropping those that come on "
                                 "top, and counting them as dropped_pdus",
                                 waiting_.size());
    }

    bool begin_burst()
    {
        // The scheduler may see that the sender is done before it hands over the last frames.
        while (const pmt::pmt_t message = this->delete_head_nowait(frames_port()))
            take(message);
        while (!waiting_.empty() && !stop_is_overdue()) {
            const pmt::pmt_t message = std::move(waiting_.front());
            waiting_.pop_front();
            try {
                if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message)))
                    throw std::invalid_argument("the message is not a PDU of bytes");
                burst_ = burst_of(pmt::u8vector_elements(pmt::cdr(message)), pmt::car(message));
            } catch (const std::exception& error) {
                this->d_logger->warn("dropped a frame: {:s}", error.what());
                ++dropped_;
                continue;
            }
            ++frames_;
            sent_ = 0;
            const int ports = this->detail()->noutputs();
            length_ = burst_.size() / ports + gap_;
            for (int port = 0; port < ports; ++port)
                this->add_item_tag(port, this->nitems_written(port), pmt::intern("packet_len"),
                                   pmt::from_long(static_cast<long>(length_)));
            has_last_burst_ = true;
            return true;
        }
        if (!waiting_.empty() || !this->finished() || !std::exchange(has_last_burst_, false))
            return false;
        burst_ = last_burst();
        sent_ = 0;
        length_ = burst_.size();
        return length_ > 0;
    }

    std::size_t gap_ = 0;
    std::vector<Item> burst_;
    std::size_t sent_ = 0, length_ = 0;
    bool has_last_burst_ = false;
    std::deque<pmt::pmt_t> waiting_;
    std::size_t overflowed_ = 0;
    std::atomic<std::int64_t> items_{0}, frames_{0}, dropped_{0};
};

} // namespace gr::mldecode
