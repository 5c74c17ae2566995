// SPDX-License-Identifier: GPL-3.0-or-later

// block_encoder, for binary codes and Reed-Solomon codes.

#include "gr/block_code_ports.h"
#include "gr/input_watch.h"
#include "gr/pdu_backlog.h"
#include "gr/pdus.h"
#include "gr/scheduling.h"
#include "gr/word_block.h"

#include <gnuradio/mldecode/block_encoder.h>

#include <algorithm>

namespace gr::mldecode {
namespace {

using namespace block_code_ports;

template <class Code>
class block_encoder_impl final : public word_block<with_large_buffers<block_encoder>>
{
public:
    block_encoder_impl(const Code& code, bool stream, const std::string& length_tag)
        : gr::sync_block("block_encoder", optional_stream(stream ? 1 : data_bits(code)),
                         optional_stream(stream ? 1 : code_bits(code))),
          word_block(stream ? word_items{data_bits(code), code_bits(code)} : word_items{},
                     buffered_bits / code_bits(code), length_tag),
          code_(code)
    {
        message_port_register_out(pdu_port());
        message_port_register_in(pdu_port());
        set_msg_handler(pdu_port(), [this](const pmt::pmt_t& pdu) {
            backlog_.handle(pdu, [&] { encode_pdu(pdu); }, [] {});
        });
    }

    bool start() override
    {
        backlog_.resume();
        return word_block::start();
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        const auto* bits = static_cast<const std::uint8_t*>(inputs[0]);
        watch_.look(bits, static_cast<std::size_t>(count) * data_bits(code_), *d_logger);
        if (!outputs.empty())
            code_.encode(bits, count, static_cast<std::uint8_t*>(outputs[0]));
        return count;
    }

private:
    void convert(packet& whole) override
    {
        const std::size_t words = whole.fill_words(data_bits(code_));
        watch_.look(whole.input<std::uint8_t>(), whole.length(), *d_logger);
        code_.encode(whole.input<std::uint8_t>(), words,
                     whole.output<std::uint8_t>(words * code_bits(code_)));
        whole.move_tags(data_bits(code_), code_bits(code_));
    }

    void encode_pdu(const pmt::pmt_t& pdu)
    {
        if (const std::string fault = pdu_fault(pdu, pmt::is_u8vector, "bytes", data_bits(code_));
            !fault.empty()) {
            d_logger->warn("dropped a message: {}", fault);
            return;
        }
        std::size_t size = 0;
        const std::uint8_t* bits = pmt::u8vector_elements(pmt::cdr(pdu), size);
        if (*std::max_element(bits, bits + size) > 1) {
            d_logger->warn("dropped a message: its bits must be 0 or 1, one to a byte; "
                           "unpack packed bytes first");
            return;
        }
        std::vector<std::uint8_t> codewords(size / data_bits(code_) * code_bits(code_));
        code_.encode(bits, size / data_bits(code_), codewords.data());
        message_port_pub(pdu_port(),
                         pmt::cons(pmt::car(pdu), pmt::init_u8vector(codewords.size(), codewords)));
    }

    const Code code_;
    pdu_backlog backlog_{*this, pdu_port(), d_logger};
    bit_watch watch_;
};

} // namespace

block_encoder::sptr block_encoder::make(const block_code& code)
{
    return gnuradio::make_block_sptr<block_encoder_impl<block_code>>(code, false, "");
}

block_encoder::sptr block_encoder::make_stream(const block_code& code,
                                               const std::string& length_tag)
{
    return gnuradio::make_block_sptr<block_encoder_impl<block_code>>(code, true, length_tag);
}

block_encoder::sptr block_encoder::make(const reed_solomon_code& code)
{
    return gnuradio::make_block_sptr<block_encoder_impl<reed_solomon_code>>(code, false, "");
}

block_encoder::sptr block_encoder::make_stream(const reed_solomon_code& code,
                                               const std::string& length_tag)
{
    return gnuradio::make_block_sptr<block_encoder_impl<reed_solomon_code>>(code, true, length_tag);
}

} // namespace gr::mldecode
