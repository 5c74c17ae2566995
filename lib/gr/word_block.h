// SPDX-License-Identifier: GPL-3.0-or-later

// Lets a block whose work() counts words take each word as one vector or as a run of plain items.
#pragma once

#include "gr/packet_block.h"

#include <gnuradio/sync_block.h>

#include <cstdint>
#include <vector>

namespace gr::mldecode {

// The items that make one word on each side.
struct word_items {
    int in = 1;
    int out = 1;
};

// `Block` is a sync_block with large buffers, which cannot change its base and stay compatible.
template <class Block>
class word_block : public packet_block<Block>
{
public:
    bool check_topology(int inputs, int outputs) override
    {
        // Without an output the scheduler multiplies by the rate, and would round a last word away.
        asked_per_word_ = outputs > 0 ? items_.out : items_.in;
        this->set_relative_rate(asked_per_word_, items_.in);
        this->request_buffers(buffered_words_ * asked_per_word_, asked_per_word_);
        return Block::check_topology(inputs, outputs);
    }

    int fixed_rate_ninput_to_noutput(int count) override
    {
        return count / items_.in * asked_per_word_;
    }

    int fixed_rate_noutput_to_ninput(int count) override
    {
        return count / asked_per_word_ * items_.in;
    }

protected:
    int stream_work(int asked, gr_vector_int&, gr_vector_const_void_star& inputs,
                    gr_vector_void_star& outputs) override
    {
        const int words = this->work(asked / asked_per_word_, inputs, outputs);
        if (!outputs.empty() && is_stream())
            move_tags(words);
        this->consume_each(words * items_.in);
        return words * asked_per_word_;
    }

    // A length in vectors needs no rescaling.
    word_block(word_items items, int buffered_words, const std::string& length_tag)
        : items_(items), buffered_words_(buffered_words), asked_per_word_(items.out)
    {
        this->set_relative_rate(items.out, items.in);
        if (is_stream()) {
            this->set_tag_propagation_policy(gr::block::TPP_DONT);
            this->use_length_tag(length_tag);
        }
    }

    int output_items_per_word() const { return items_.out; }

private:
    bool is_stream() const { return items_.in != 1 || items_.out != 1; }

    // The scheduler would round a tag at the end of a word into the next one.
    void move_tags(std::uint64_t words)
    {
        std::vector<gr::tag_t> tags;
        this->get_tags_in_window(tags, 0, 0, words * items_.in);
        for (gr::tag_t& tag : tags) {
            tag.offset = this->nitems_written(0) +
                         (tag.offset - this->nitems_read(0)) / items_.in * items_.out;
            this->add_item_tag(0, tag);
        }
    }

    const word_items items_;
    const int buffered_words_;
    int asked_per_word_;
};

} // namespace gr::mldecode
