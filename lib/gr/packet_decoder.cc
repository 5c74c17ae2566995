// SPDX-License-Identifier: GPL-3.0-or-later

// packet_decoder: checks each message, hands it to a packet_reader, and sends the bytes on.

#include "gr/decoding_block.h"
#include "gr/input_watch.h"
#include "gr/packet_reader.h"
#include "gr/pdu_backlog.h"
#include "gr/pdus.h"

#include <gnuradio/io_signature.h>

#include <functional>
#include <mutex>
#include <stdexcept>

namespace gr::mldecode {
namespace {

class packet_block final : public decoding_block<packet_decoder>
{
public:
    using reader_maker = std::function<std::unique_ptr<packet_reader>()>;

    packet_block(reader_maker make_reader, const packet_options& packets)
        : gr::block("packet_decoder", gr::io_signature::make(0, 0, 0),
                    gr::io_signature::make(0, 0, 0)),
          make_reader_(std::move(make_reader)), reader_(make_reader_()), packed_(packets.packed),
          low_bit_first_(packets.crc && packets.crc->framing().low_bit_first),
          discarded_(packets.crc && packets.discard_crc ? packets.crc->width() : 0)
    {
        message_port_register_out(ok_port_);
        message_port_register_out(fail_port_);
        message_port_register_in(in_port_);
        set_msg_handler(in_port_, [this](const pmt::pmt_t& message) {
            backlog_.handle(message, [&] { handle(message); }, [this] { reader_.reset(); });
            report_if_due();
        });
    }

    bool start() override
    {
        backlog_.resume();
        return decoding_block::start();
    }

private:
    struct counts {
        std::int64_t packets = 0;
        std::int64_t ok = 0;
        std::int64_t rescued = 0;
        std::int64_t uncertified = 0;
        std::int64_t dropped = 0;
        std::int64_t work = 0;
    };

    void reset() override
    {
        const std::lock_guard lock(counts_mutex_);
        counts_ = {};
    }

    figures totals() const override
    {
        const std::lock_guard lock(counts_mutex_);
        const std::int64_t failed = counts_.packets - counts_.ok;
        return {{"items", counts_.packets},
                {"ok", counts_.ok},
                {"rescued", counts_.rescued},
                {"failed", failed},
                {"failure_rate", failed, counts_.packets},
                {"work_per_item", counts_.work, counts_.packets},
                {"uncertified", counts_.uncertified},
                {"dropped_pdus", counts_.dropped}};
    }

    void handle(const pmt::pmt_t& message)
    {
        try {
            const crc_result result = decode(message);
            count(result);
            message_port_pub(result.crc_ok ? ok_port_ : fail_port_,
                             pmt::cons(with_result(metadata_of(message), result), bytes()));
        } catch (const std::exception& fault) {
            d_logger->warn("dropped a message: {}", fault.what());
            const std::lock_guard lock(counts_mutex_);
            ++counts_.dropped;
        }
    }

    crc_result decode(const pmt::pmt_t& message)
    {
        if (!pmt::is_pair(message) || !pmt::is_f32vector(pmt::cdr(message)))
            throw std::invalid_argument("it is not a pair of metadata and a vector of floats");
        std::size_t length = 0;
        const float* soft = pmt::f32vector_elements(pmt::cdr(message), length);
        if (!reader_)
            reader_ = make_reader_();
        bits_.resize(reader_->bits_in(length));
        if (bits_.empty())
            throw std::invalid_argument("its " + std::to_string(length) + " soft bits hold no bit");
        watch_.look(soft, length, *d_logger);
        const crc_result result = reader_->decode(soft, length, bits_.data());
        bits_.resize(bits_.size() - discarded_);
        return result;
    }

    void count(const crc_result& result)
    {
        const std::lock_guard lock(counts_mutex_);
        ++counts_.packets;
        counts_.ok += result.crc_ok;
        counts_.rescued += result.crc_ok && result.rank > 0;
        counts_.uncertified += !result.certified;
        counts_.work += result.work;
    }

    pmt::pmt_t with_result(pmt::pmt_t metadata, const crc_result& result) const
    {
        const auto set = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::intern(key), value);
        };
        set("rank", pmt::from_long(static_cast<long>(result.rank)));
        set("certified", pmt::from_bool(result.certified));
        set("work", pmt::from_long(static_cast<long>(result.work)));
        if (packed_ && bits_.size() % 8)
            set("padding_bits", pmt::from_long(static_cast<long>(8 - bits_.size() % 8)));
        return metadata;
    }

    pmt::pmt_t bytes() const
    {
        if (!packed_)
            return pmt::init_u8vector(bits_.size(), bits_);
        std::vector<std::uint8_t> packed((bits_.size() + 7) / 8);
        for (std::size_t bit = 0; bit < bits_.size(); ++bit)
            packed[bit / 8] |= bits_[bit] << (low_bit_first_ ? bit % 8 : 7 - bit % 8);
        return pmt::init_u8vector(packed.size(), packed);
    }

    const reader_maker make_reader_;
    std::unique_ptr<packet_reader> reader_; // null after an interruption
    const bool packed_;
    const bool low_bit_first_;
    const std::size_t discarded_;
    const pmt::pmt_t in_port_ = pmt::intern("in");
    const pmt::pmt_t ok_port_ = pmt::intern("ok");
    const pmt::pmt_t fail_port_ = pmt::intern("fail");
    pdu_backlog backlog_{*this, in_port_, d_logger};
    soft_bit_watch watch_;
    std::vector<std::uint8_t> bits_;
    mutable std::mutex counts_mutex_;
    counts counts_;
};

} // namespace

packet_decoder::sptr packet_decoder::make(const conv_code& code, conv_mode mode,
                                          const packet_options& packets,
                                          const conv_options& options)
{
    return gnuradio::make_block_sptr<packet_block>(
        [=] { return packet_reader::make(code, mode, packets, options); }, packets);
}

packet_decoder::sptr packet_decoder::make(const block_code& code, const packet_options& packets,
                                          const block_options& options)
{
    return gnuradio::make_block_sptr<packet_block>(
        [=] { return packet_reader::make(code, packets, options); }, packets);
}

} // namespace gr::mldecode
