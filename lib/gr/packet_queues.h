// SPDX-License-Identifier: GPL-3.0-or-later

// The packet that a block is gathering, and the output that waits to go.
#pragma once

#include <gnuradio/block.h>

#include <deque>
#include <functional>

namespace gr::mldecode {

inline gr::tag_t tag_at(std::uint64_t offset, const pmt::pmt_t& key, const pmt::pmt_t& value,
                        const pmt::pmt_t& source = pmt::PMT_F)
{
    gr::tag_t tag;
    tag.offset = offset;
    tag.key = key;
    tag.value = value;
    tag.srcid = source;
    return tag;
}

// A whole packet, on its way through a block.
class packet
{
public:
    std::size_t length() const { return length_; }

    template <class Item>
    const Item* input() const
    {
        return reinterpret_cast<const Item*>(input_.data());
    }

    // Space for `count` values, which must make whole items of that port.
    template <class Value>
    Value* output(std::size_t count, std::size_t port = 0)
    {
        outputs_[port].resize(count * sizeof(Value));
        return reinterpret_cast<Value*>(outputs_[port].data());
    }

    // An encoder's number of words of `size` items: zeros fill the last.
    std::size_t fill_words(std::size_t size);
    // A decoder's: a part of a word is left out.
    std::size_t whole_words(std::size_t size);
    // Moves each tag to the start of its word.
    void move_tags(std::size_t word_in, std::size_t word_out);

    // Without the length tag. Offsets count from the packet's first item.
    std::vector<gr::tag_t> tags;
    // What is wrong with its length, if anything: it continues "a packet of 10 items".
    std::string misfit;

private:
    friend class packet_queues;

    std::size_t length_ = 0;
    std::vector<char> input_;
    std::vector<std::vector<char>> outputs_;
};

class packet_queues
{
public:
    using converter = std::function<void(packet&)>;

    packet_queues(const gr::block& block, const std::string& key, gr::logger_ptr log);

    void clear();
    bool is_inside_packet() const { return promised_ > 0; }
    std::size_t waiting() const { return queued_ - delivered_; }

    // Reads until `enough` items wait, and returns how many it has read. Nothing may wait before.
    // Here and in deliver(), the offsets of tags count from the first item of the call.
    int take(const void* input, int count, std::vector<gr::tag_t> tags, bool is_last, int enough,
             const converter& convert);
    int deliver(int room, const gr_vector_void_star& outputs, std::vector<gr::tag_t>& tags);

private:
    void begin_packet(const gr::tag_t& length_tag);
    void end_packet(const converter& convert);
    void warn_once(bool& warned, const std::string& text);

    const pmt::pmt_t key_;
    const gr::logger_ptr log_;
    const std::size_t input_size_;
    std::vector<std::size_t> output_sizes_;

    packet packet_;
    gr::tag_t length_tag_;
    std::size_t promised_ = 0;

    std::vector<std::vector<char>> outputs_;
    std::deque<gr::tag_t> tags_;
    std::size_t queued_ = 0, delivered_ = 0;

    struct {
        bool no_length = false, stray = false, cut = false, misfit = false;
    } warned_;
};

} // namespace gr::mldecode
