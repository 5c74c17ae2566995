// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/packet_queues.h"

#include "gr/scheduling.h"

#include <algorithm>
#include <utility>

namespace gr::mldecode {
namespace {

// A packet is held in memory.
constexpr std::uint64_t longest_packet = 1 << 22;

// 0 if it is none.
std::size_t length_in(const pmt::pmt_t& value)
{
    const bool is_count =
        pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) > 0);
    return is_count && pmt::to_uint64(value) <= longest_packet ? pmt::to_uint64(value) : 0;
}

} // namespace

std::size_t packet::fill_words(std::size_t size)
{
    const std::size_t words = (length_ + size - 1) / size;
    if (length_ % size)
        misfit = "is not a multiple of " + std::to_string(size) + ", so zeros fill it up";
    input_.resize(input_.size() / length_ * words * size);
    return words;
}

std::size_t packet::whole_words(std::size_t size)
{
    if (length_ % size)
        misfit = "is not a multiple of " + std::to_string(size) + ", so the rest is dropped";
    return length_ / size;
}

void packet::move_tags(std::size_t word_in, std::size_t word_out)
{
    for (gr::tag_t& tag : tags)
        tag.offset = tag.offset / word_in * word_out;
}

packet_queues::packet_queues(const gr::block& block, const std::string& key, gr::logger_ptr log)
    : key_(pmt::intern(key)), log_(std::move(log)),
      input_size_(block.input_signature()->sizeof_stream_item(0))
{
    for (int port = 0; port < block.output_signature()->max_streams(); ++port)
        output_sizes_.push_back(block.output_signature()->sizeof_stream_item(port));
    outputs_.resize(output_sizes_.size());
    packet_.outputs_.resize(output_sizes_.size());
}

void packet_queues::clear()
{
    promised_ = queued_ = delivered_ = 0;
    tags_.clear();
    warned_ = {};
}

int packet_queues::take(const void* input, int count, std::vector<gr::tag_t> tags, bool is_last,
                        int enough, const converter& convert)
{
    queued_ = delivered_ = 0;
    for (std::vector<char>& output : outputs_)
        output.clear();
    std::stable_sort(tags.begin(), tags.end(), gr::tag_t::offset_compare);
    const auto has_key = [&](const gr::tag_t& tag) { return pmt::eq(tag.key, key_); };
    const auto* items = static_cast<const char*>(input);
    const std::size_t total = count;
    const time_slice turn;
    std::size_t read = 0;
    for (auto tag = tags.begin(); read < total;) {
        auto next = std::find_if(tag, tags.end(), has_key);
        if (next != tags.end() && next->offset == read) {
            end_packet(convert);
            begin_packet(*next);
            next = std::find_if(next, tags.end(), [&](const gr::tag_t& later) {
                return later.offset > read && has_key(later);
            });
        }
        std::size_t end = next == tags.end() ? total : next->offset;
        if (is_inside_packet()) {
            end = std::min(end, read + promised_ - packet_.length_);
            packet_.input_.insert(packet_.input_.end(), items + read * input_size_,
                                  items + end * input_size_);
        } else if (!warned_.no_length)
            warn_once(warned_.stray, "dropping items that belong to no packet: no tag \"" +
                                         pmt::symbol_to_string(key_) + "\" covers them");
        for (; tag != tags.end() && tag->offset < end; ++tag)
            if (is_inside_packet() && !has_key(*tag))
                packet_.tags.emplace_back(*tag).offset += packet_.length_ - read;
        packet_.length_ += end - read;
        read = end;
        if (packet_.length_ == promised_)
            end_packet(convert);
        if (queued_ >= static_cast<std::size_t>(enough) || turn.is_over())
            break;
    }
    if (is_last && read == total)
        end_packet(convert);
    return static_cast<int>(read);
}

void packet_queues::begin_packet(const gr::tag_t& length_tag)
{
    length_tag_ = length_tag;
    promised_ = length_in(length_tag.value);
    if (promised_ == 0)
        warn_once(warned_.no_length, "dropping a packet whose length tag holds " +
                                         pmt::write_string(length_tag.value).substr(0, 40) +
                                         ", which is no whole number from 1 to " +
                                         std::to_string(longest_packet));
    packet_.length_ = 0;
    packet_.input_.clear();
    packet_.tags.clear();
    packet_.misfit.clear();
}

void packet_queues::end_packet(const converter& convert)
{
    if (!is_inside_packet())
        return;
    if (packet_.length_ < promised_)
        warn_once(warned_.cut, "a packet ends after " + std::to_string(packet_.length_) +
                                   " items, though its length tag says " +
                                   std::to_string(promised_));
    promised_ = 0;
    convert(packet_);
    if (!packet_.misfit.empty())
        warn_once(warned_.misfit,
                  "a packet of " + std::to_string(packet_.length_) + " items " + packet_.misfit);
    const std::size_t length = packet_.outputs_[0].size() / output_sizes_[0];
    if (length == 0)
        return;

    length_tag_.offset = queued_;
    length_tag_.value = pmt::from_long(static_cast<long>(length));
    tags_.push_back(length_tag_);
    std::stable_sort(packet_.tags.begin(), packet_.tags.end(), gr::tag_t::offset_compare);
    for (const gr::tag_t& tag : packet_.tags)
        tags_.emplace_back(tag).offset = queued_ + std::min<std::size_t>(tag.offset, length - 1);
    for (std::size_t port = 0; port < outputs_.size(); ++port)
        outputs_[port].insert(outputs_[port].end(), packet_.outputs_[port].begin(),
                              packet_.outputs_[port].end());
    queued_ += length;
}

int packet_queues::deliver(int room, const gr_vector_void_star& outputs,
                           std::vector<gr::tag_t>& tags)
{
    if (outputs.empty()) {
        delivered_ = queued_;
        tags_.clear();
    }
    const std::size_t count = std::min<std::size_t>(room, waiting());
    for (std::size_t port = 0; port < outputs.size(); ++port)
        std::copy_n(outputs_[port].data() + delivered_ * output_sizes_[port],
                    count * output_sizes_[port], static_cast<char*>(outputs[port]));
    for (; !tags_.empty() && tags_.front().offset < delivered_ + count; tags_.pop_front())
        tags.emplace_back(tags_.front()).offset -= delivered_;
    delivered_ += count;
    return static_cast<int>(count);
}

void packet_queues::warn_once(bool& warned, const std::string& text)
{
    if (!std::exchange(warned, true))
        log_->warn("{:s}", text);
}

} // namespace gr::mldecode
