// SPDX-License-Identifier: GPL-3.0-or-later

// Lets a block that changes rate work on the packets of a tagged stream.
//
// Tagged blocks stop for good at an item that no length tag covers. So a packet is gathered whole
// before any of it goes out, its tag holds the length that it really has, and other items are
// dropped.
#pragma once

#include "gr/packet_queues.h"
#include "gr/scheduling.h"

#include <memory>

namespace gr::mldecode {

// `Block` has one input. Without a length tag it works as it would alone.
template <class Block>
class packet_block : public Block
{
public:
    bool start() override
    {
        if (queues_ && packet_run_.is_new(*this))
            queues_->clear();
        return Block::start();
    }

    void forecast(int wanted, gr_vector_int& required) override
    {
        Block::forecast(wanted, required);
        if (queues_ && !required.empty())
            required[0] = required_input();
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (!queues_)
            return stream_work(room, available, inputs, outputs);
        if (queues_->waiting() == 0)
            this->consume_each(take_packets(inputs[0], available[0], room));
        std::vector<gr::tag_t> tags;
        const int count = queues_->deliver(room, outputs, tags);
        for (gr::tag_t& tag : tags) {
            tag.offset += this->nitems_written(0);
            this->add_item_tag(0, tag);
        }
        return count;
    }

protected:
    // Call this in the constructor. An empty key changes nothing.
    void use_length_tag(const std::string& key)
    {
        if (key.empty())
            return;
        queues_ = std::make_unique<packet_queues>(*this, key, this->d_logger);
        this->set_fixed_rate(false);
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
    }

    // Writes the packet's output, and moves its tags to their places in that.
    virtual void convert(packet& whole) = 0;

    // general_work() without a length tag.
    virtual int stream_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                            gr_vector_void_star& outputs)
    {
        return Block::general_work(room, available, inputs, outputs);
    }

    int required_input() const
    {
        const bool has_work = queues_ && (queues_->waiting() > 0 || (queues_->is_inside_packet() &&
                                                                     input_ends_within(*this, 0)));
        return has_work ? 0 : 1;
    }

private:
    int take_packets(const void* input, int available, int room)
    {
        std::vector<gr::tag_t> tags;
        this->get_tags_in_window(tags, 0, 0, available);
        for (gr::tag_t& tag : tags)
            tag.offset -= this->nitems_read(0);
        return queues_->take(input, available, std::move(tags), input_ends_within(*this, available),
                             room, [this](packet& whole) { convert(whole); });
    }

    std::unique_ptr<packet_queues> queues_;
    run_watch packet_run_;
};

} // namespace gr::mldecode
