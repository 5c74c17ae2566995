// SPDX-License-Identifier: GPL-3.0-or-later

// The code, the scrambler and the CRC are all linear. So the list for an MPDU, also in the midst of
// an A-MPDU, is one of error patterns: the words of a terminated frame without a scrambler, whose
// soft bits are turned so that a word with a good FCS is all zeros. That is the decoded word with
// its FCS made to fit, and the pattern that leads from it to the sent word passes the CRC too.

#include "wifi/ofdm/payload/psdu_decoder.h"

#include "common/sum_of.h"
#include "wifi/dsss/signal/plcp.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::mldecode::ofdm {
namespace {

constexpr std::size_t service_bits = 8 * service_bytes, fcs_bits = 8 * wifi::fcs_bytes;
// The list decoder keeps 256 bytes for each bit. This is the longest A-MSDU in its frame.
constexpr std::size_t most_listed_bytes = 8192;

// For each code rate, the share of the soft bits' magnitude that the decoded word may contradict.
// Higher limits rescued no more of 4,800 frames at the edge of reception, with and without fading.
constexpr std::array<double, code_rates> most_contradicted{0.026, 0.010, 0.0055, 0.003};

// The FCS without its inversions.
crc_code linear_fcs()
{
    crc_parameters parameters = crc_named("crc-32");
    parameters.initial = parameters.final_xor = 0;
    crc_framing framing;
    framing.low_bit_first = true;
    return crc_code(parameters, framing);
}

bits encoded(const conv_code& code, const std::uint8_t* word, std::size_t count, conv_mode mode)
{
    bits code_bits(code.word_length(count, mode));
    code.encode(word, count, mode, code_bits.data());
    return code_bits;
}

// The sign of a soft bit that says `bit`.
float sign_of(int bit)
{
    return static_cast<float>(2 * bit - 1);
}

} // namespace

std::vector<subframe> psdu_decoder::decode(const ppdu_format& format, const float* soft,
                                           int symbols)
{
    format_ = format;
    soft_ = soft;
    code_bits_.clear();
    const std::size_t steps = symbols * format.mode.data_bits();
    const std::size_t whole_bytes = (std::max(steps, tail_bits) - tail_bits) / 8;
    if (whole_bytes <= service_bytes)
        return {};
    format_.psdu_bytes = std::min(format.psdu_bytes, whole_bytes - service_bytes);

    const conv_code& code = format.mode.code();
    auto& decoder = decoders_[static_cast<int>(format.mode.rate())];
    if (!decoder)
        decoder =
            std::make_unique<conv::bare_decoder>(conv::settings(code, {}), conv_mode::terminated);
    word_.resize(format_.bits());
    decoder->decode(soft, code.word_length(word_.size(), conv_mode::terminated), 0, word_.data());
    std::vector<subframe> found = subframes();
    const bool any_good =
        std::any_of(found.begin(), found.end(), [](const subframe& part) { return part.fcs_ok; });
    return !any_good && correct_seed() ? subframes() : found;
}

// An error in the first seven bits would garble all the rest. But the SERVICE field is all zeros,
// so only 127 words can open a data field, and this takes the most likely of them.
bool psdu_decoder::correct_seed()
{
    if (is_scrambler_sequence(word_.data(), service_bits))
        return false;
    float best = -std::numeric_limits<float>::infinity();
    for (unsigned seed = 1; seed <= scrambler_period; ++seed) {
        const auto sequence = scrambler_sequence(seed);
        const bits sent =
            encoded(format_.mode.code(), sequence.data(), service_bits, conv_mode::truncated);
        const float match = sum_of(static_cast<int>(sent.size()),
                                   [&](int i) { return soft_[i] * sign_of(sent[i]); });
        if (match > best) {
            best = match;
            std::copy_n(sequence.begin(), service_bits, word_.begin());
        }
    }
    return true;
}

std::vector<subframe> psdu_decoder::subframes() const
{
    return split_psdu(descramble(word_.data(), format_.psdu_bytes), format_.aggregated);
}

const bits& psdu_decoder::code_bits()
{
    if (code_bits_.empty())
        code_bits_ =
            encoded(format_.mode.code(), word_.data(), word_.size(), conv_mode::terminated);
    return code_bits_;
}

// It begins with a puncturing period.
psdu_decoder::bit_range psdu_decoder::bits_of(std::size_t first_byte, std::size_t end_byte) const
{
    std::size_t first = service_bits + 8 * first_byte;
    first -= first % format_.mode.code().period();
    return {first, service_bits + 8 * end_byte - first};
}

// A positive value in `errors_` then contradicts the word.
void psdu_decoder::refer_to_word(bit_range range)
{
    const conv_code& code = format_.mode.code();
    const std::int64_t first = code.code_bits_in(static_cast<std::int64_t>(range.first));
    errors_.resize(code.word_length(range.count, conv_mode::terminated));
    std::transform(soft_ + first, soft_ + first + errors_.size(), code_bits().begin() + first,
                   errors_.begin(), [](float soft, int bit) { return -soft * sign_of(bit); });
}

bool psdu_decoder::is_promising(const subframe& failed, double leniency)
{
    refer_to_word(bits_of(failed.first, failed.end));
    const auto count = static_cast<int>(errors_.size());
    const float magnitude = sum_of(count, [&](int i) { return std::abs(errors_[i]); });
    const float contradicted = (magnitude + sum_of(count, [&](int i) { return errors_[i]; })) / 2;
    return contradicted <
           leniency * most_contradicted[static_cast<int>(format_.mode.rate())] * magnitude;
}

// Refers `errors_` to the word plus this pattern.
void psdu_decoder::flip_soft_bits(const bits& pattern)
{
    const bits changes =
        encoded(format_.mode.code(), pattern.data(), pattern.size(), conv_mode::terminated);
    std::transform(errors_.begin(), errors_.end(), changes.begin(), errors_.begin(),
                   [](float error, int bit) { return -error * sign_of(bit); });
}

// The list breaks ties towards the word whose FCS was made to fit. So where the soft bits of the
// FCS are erased, or vanish beside the others, that word would pass whatever its data.
bool psdu_decoder::has_heard_fcs() const
{
    const auto count = static_cast<int>(errors_.size());
    const float negligible = sum_of(count, [&](int i) { return std::abs(errors_[i]); }) /
                             static_cast<float>(256 * count);
    const auto of_fcs = static_cast<std::ptrdiff_t>(
        format_.mode.code().code_bits_in(static_cast<std::int64_t>(fcs_bits + tail_bits)));
    const auto is_heard = [&](float soft) { return std::abs(soft) > negligible; };
    return 8 * std::count_if(errors_.end() - of_fcs, errors_.end(), is_heard) >= 7 * of_fcs;
}

void psdu_decoder::rescue(subframe& failed)
{
    const std::size_t size = failed.mpdu.size();
    if (list_size_ == 1 || size < wifi::least_psdu_bytes || size > most_listed_bytes ||
        !is_promising(failed, 1))
        return;
    bytes sealed(failed.mpdu.begin(), failed.mpdu.end() - wifi::fcs_bytes);
    wifi::append_fcs(sealed);
    const bit_range range = bits_of(failed.end - size, failed.end);
    bits pattern(range.count);
    std::uint8_t* const mpdu_bits = &pattern[range.count - 8 * size];
    for (std::size_t bit = 8 * size - fcs_bits; bit < 8 * size; ++bit)
        mpdu_bits[bit] = (sealed[bit / 8] ^ failed.mpdu[bit / 8]) >> bit % 8 & 1;
    refer_to_word(range);
    if (!has_heard_fcs())
        return;
    flip_soft_bits(pattern);

    auto& list = lists_[static_cast<int>(format_.mode.rate())];
    if (!list)
        list = std::make_unique<conv_crc_decoder>(format_.mode.code(), conv_mode::terminated,
                                                  linear_fcs(), list_size_);
    if (!list->decode(errors_.data(), errors_.size(), pattern.data()).crc_ok)
        return;
    for (std::size_t bit = 0; bit < 8 * size; ++bit)
        sealed[bit / 8] ^= mpdu_bits[bit] << bit % 8;
    if (wifi::has_valid_fcs(sealed))
        failed = {failed.first, failed.end, std::move(sealed), true, true};
}

} // namespace gr::mldecode::ofdm
