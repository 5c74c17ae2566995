// SPDX-License-Identifier: GPL-3.0-or-later

// From a data field's soft bits to its MPDUs: the Viterbi decoder, and a list for those that fail.
#pragma once

#include "conv/bare_decoder.h"
#include "wifi/ofdm/payload/subframes.h"

#include <gnuradio/mldecode/conv_list_decoder.h>

namespace gr::mldecode::ofdm {

class psdu_decoder
{
public:
    explicit psdu_decoder(int list_size) : list_size_(list_size) {}

    // Decodes as much of the PSDU as these symbols hold, and keeps the word. The calls below refer
    // to the same soft bits, which must stay valid.
    std::vector<subframe> decode(const ppdu_format& format, const float* soft, int symbols);

    // Those of the word, without the padding.
    const bits& code_bits();

    // Whether the soft bits of a subframe that failed are good enough for more work to pay.
    bool is_promising(const subframe& failed, double leniency);

    // Searches a list of the most likely words for one with which the subframe passes its FCS.
    void rescue(subframe& failed);

private:
    struct bit_range {
        std::size_t first, count;
    };

    std::vector<subframe> subframes() const;
    bool correct_seed();
    bit_range bits_of(std::size_t first_byte, std::size_t end_byte) const;
    void refer_to_word(bit_range range);
    bool has_heard_fcs() const;
    void flip_soft_bits(const bits& pattern);

    int list_size_;
    std::array<std::unique_ptr<conv::bare_decoder>, code_rates> decoders_;
    std::array<std::unique_ptr<conv_crc_decoder>, code_rates> lists_;

    ppdu_format format_; // with the bytes that were decoded
    const float* soft_ = nullptr;
    bits word_, code_bits_;
    std::vector<float> errors_;
};

} // namespace gr::mldecode::ofdm
