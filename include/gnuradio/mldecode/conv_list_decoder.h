// SPDX-License-Identifier: GPL-3.0-or-later

// The most likely words of a frame in order, and the first of them that passes a CRC.
//
// Constructors throw std::invalid_argument for streaming mode, and for options that do not fit.
#pragma once

#include <gnuradio/mldecode/conv_decoder.h>
#include <gnuradio/mldecode/crc.h>

namespace gr::mldecode {

// For codes up to K=16, and frames of up to 2^26 trellis nodes: a million bits at K=7.
class MLDECODE_API conv_list_decoder
{
public:
    conv_list_decoder(const conv_code& code, conv_mode mode, const conv_options& options = {});
    ~conv_list_decoder();

    // How many words decode() will give: `size`, or all that a short frame has. Throws
    // std::invalid_argument if the frame or the list is too long.
    std::size_t words_in_list(std::size_t length, std::size_t size) const;

    // Writes that many words of code.bits_in_word(length, mode) bits, the most likely first.
    // `metrics` is null, or gets each word's correlation with the finite soft bits; that is minus
    // infinity if it contradicts an infinite one.
    std::size_t decode(const float* soft, std::size_t length, std::size_t size, std::uint8_t* bits,
                       double* metrics = nullptr);

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

// Only a frame whose most likely word fails pays for a list.
class MLDECODE_API conv_crc_decoder
{
public:
    // Without a `list_size` it is crc.safe_list_size(), or 1 where no list can be made.
    conv_crc_decoder(const conv_code& code, conv_mode mode, const crc_code& crc,
                     std::optional<std::int64_t> list_size = {}, const conv_options& options = {});
    ~conv_crc_decoder();

    // Throws std::invalid_argument unless decode() takes this many soft bits.
    void check_length(std::size_t length) const;

    // Writes code.bits_in_word(length, mode) bits, descrambled and with their CRC: the most likely
    // word that passes, or else the most likely one.
    crc_result decode(const float* soft, std::size_t length, std::uint8_t* bits);

    // The same for `words` words that follow each other, with a result for each. Often faster.
    void decode_batch(const float* soft, std::size_t words, std::size_t length, std::uint8_t* bits,
                      crc_result* results);

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

} // namespace gr::mldecode
