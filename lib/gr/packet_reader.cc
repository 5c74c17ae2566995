// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/packet_reader.h"

#include <stdexcept>

namespace gr::mldecode {
namespace {

using std::to_string;

void check(const packet_options& packets)
{
    if (!packets.crc && (packets.list_size || packets.discard_crc))
        throw std::invalid_argument(std::string(packets.list_size ? "list_size" : "discard_crc") +
                                    " is for packets with a CRC, but no crc is given");
}

class conv_reader final : public packet_reader
{
public:
    conv_reader(const conv_code& code, conv_mode mode, const packet_options& packets,
                const conv_options& options)
        : code_(code), mode_(mode)
    {
        if (packets.crc)
            checked_.emplace(code, mode, *packets.crc, packets.list_size, options);
        else
            plain_.emplace(code, mode, options);
    }

    std::size_t bits_in(std::size_t length) const override
    {
        if (checked_)
            checked_->check_length(length);
        return code_.bits_in_word(length, mode_);
    }

    crc_result decode(const float* soft, std::size_t length, std::uint8_t* bits) override
    {
        if (checked_)
            return checked_->decode(soft, length, bits);
        if (!plain_)
            return {};
        const conv_result result = plain_->decode(soft, length, bits);
        return {result.work, result.certified, true, 0};
    }

private:
    conv_code code_;
    conv_mode mode_;
    std::optional<conv_crc_decoder> checked_;
    std::optional<conv_word_decoder> plain_;
};

block_options with_crc_of(const packet_options& packets, block_options options)
{
    if (options.crc)
        throw std::invalid_argument("a packet's crc belongs in packet_options, not block_options");
    options.crc = packets.crc;
    if (const std::optional<std::int64_t> size = packets.list_size) {
        if (*size < 1 || *size > static_cast<std::int64_t>(longest_list))
            throw std::invalid_argument("list_size must be 1 to " + to_string(longest_list) +
                                        ", not " + to_string(*size));
        options.list_size = static_cast<int>(*size);
    }
    return options;
}

class block_reader final : public packet_reader
{
public:
    block_reader(const block_code& code, const packet_options& packets,
                 const block_options& options)
        : n_(code.n()), k_(code.k()), crc_(packets.crc),
          decoder_(code, with_crc_of(packets, options))
    {
    }

    std::size_t bits_in(std::size_t length) const override
    {
        if (length % n_)
            throw std::invalid_argument(to_string(length) + " soft bits are not whole words of " +
                                        to_string(n_));
        if (crc_)
            crc_->check_length(length / n_ * k_);
        return length / n_ * k_;
    }

    crc_result decode(const float* soft, std::size_t length, std::uint8_t* bits) override
    {
        return decoder_.decode_packet(soft, bits_in(length) / k_, bits);
    }

private:
    std::size_t n_;
    std::size_t k_;
    std::optional<crc_code> crc_;
    block_code_decoder decoder_;
};

} // namespace

std::unique_ptr<packet_reader> packet_reader::make(const conv_code& code, conv_mode mode,
                                                   const packet_options& packets,
                                                   const conv_options& options)
{
    check(packets);
    return std::make_unique<conv_reader>(code, mode, packets, options);
}

std::unique_ptr<packet_reader> packet_reader::make(const block_code& code,
                                                   const packet_options& packets,
                                                   const block_options& options)
{
    check(packets);
    return std::make_unique<block_reader>(code, packets, options);
}

} // namespace gr::mldecode
