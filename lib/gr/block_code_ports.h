// SPDX-License-Identifier: GPL-3.0-or-later

// What block_decoder and block_encoder share: their ports, and the sizes of each family's words.
#pragma once

#include <gnuradio/io_signature.h>
#include <gnuradio/mldecode/block_code_decoder.h>
#include <gnuradio/mldecode/reed_solomon_code.h>
#include <pmt/pmt.h>

#include <string>
#include <type_traits>

namespace gr::mldecode::block_code_ports {

constexpr int buffered_bits = 1 << 16;

inline const pmt::pmt_t& pdu_port()
{
    static const pmt::pmt_t port = pmt::intern("pdus");
    return port;
}

inline gr::io_signature::sptr optional_stream(std::size_t item_size)
{
    return gr::io_signature::make(0, 1, static_cast<int>(item_size));
}

// Why `message` is not a PDU of whole words of `length` elements, or empty if it is one.
inline std::string pdu_fault(const pmt::pmt_t& message, bool (*has_type)(pmt::pmt_t),
                             const char* type, std::size_t length)
{
    if (!pmt::is_pair(message) || !has_type(pmt::cdr(message)))
        return std::string("it is not a pair of metadata and a vector of ") + type;
    const std::size_t size = pmt::length(pmt::cdr(message));
    if (size == 0 || size % length)
        return "its " + std::to_string(size) + " bits are not one or more whole words of " +
               std::to_string(length);
    return "";
}

template <class Code>
struct family;

template <>
struct family<block_code> {
    using decoder = block_code_decoder;
    using options = block_options;
    using report = block_word_report;
    static constexpr int symbol_bits = 1;
};

template <>
struct family<reed_solomon_code> {
    using decoder = reed_solomon_decoder;
    using options = reed_solomon_options;
    using report = reed_solomon_report;
    static constexpr int symbol_bits = 8;
};

template <class Code>
constexpr bool is_reed_solomon = std::is_same_v<Code, reed_solomon_code>;

template <class Code>
int code_bits(const Code& code)
{
    return family<Code>::symbol_bits * code.n();
}

template <class Code>
int data_bits(const Code& code)
{
    return family<Code>::symbol_bits * code.k();
}

} // namespace gr::mldecode::block_code_ports
