// From a data field's soft bits to its MPDUs: the Viterbi decoder, and a list for those that fail.
#pragma once

#include "conv/bare_decoder.h"
#include "wifi/ofdm/payload/subframes.h"

#include <gnuradio/mldecode/conv_list_decoder.h>

namespace gr::mldecode::ofdm {

class psdu_decoder
{
public:
    // Decodes as much of the PSDU as these symbols hold. The calls below refer to the same soft
    // bits, which must stay valid.
    std::vector<subframe> decode(const ppdu_format& format, const float* soft, int symbols);

    // Those of the most likely word, without the padding.
    const bits& code_bits();

    // Whether the soft bits of a subframe that failed are good enough for more work to pay.
    bool is_promising(const subframe& failed, double leniency);

    // Searches a list of the most likely words for one with which this subframe passes, and keeps
    // it.
    bool rescue(const subframe& failed, std::size_t list_size);

    // Of the word that is kept.
    std::vector<subframe> subframes() const;

private:
    struct bit_range {
        std::size_t first, count;
    };

    bit_range bits_around(const subframe& part) const;
    void refer_to_word(bit_range range);
 bool search_list(const subframe& failed, bit_range range, std::size_t size);

    std::array<std::unique_ptr<conv::bare_decoder>, code_rates> decoders_;
    std::array<std::unique_ptr<conv_list_decoder>, code_rates> lists_;

    ppdu_format format_; // with the bytes that were decoded
    const float* soft_ = nullptr;
    bits word_, code_bits_, patterns_;
    std::vector<float> errors_;
 std::vector<double> metrics_;
};

} // namespace gr::mldecode::ofdm
