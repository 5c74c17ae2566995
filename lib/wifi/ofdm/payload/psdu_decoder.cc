// The code is linear. So the list for one MPDU of an A-MPDU is that of the error patterns which
// leave the decoded word before it and rejoin it after it: the words of a terminated frame, whose
// soft bits are turned so that the decoded word is all zeros.

#include "wifi/ofdm/payload/psdu_decoder.h"

#include "common/interruption.h"
#include "common/sum_of.h"

#include <algorithm>
#include <cmath>
#include <functional>

namespace gr::mldecode::ofdm {
namespace {

// Room for an error event that straddles a subframe's edge.
constexpr std::size_t margin_bits = 32;
// The list decoder keeps 256 bytes for each bit. This is the longest A-MSDU in its frame.
constexpr std::size_t most_listed_bytes = 8192;
constexpr std::size_t most_listed_bits = std::size_t{1} << 26;

// For each code rate, the share of the soft bits' magnitude that the decoded word may contradict.
// Higher limits rescued no more of 4,800 frames at the edge of reception, with and without fading.
constexpr std::array<double, code_rates> most_contradicted{0.026, 0.010, 0.0055, 0.003};

// Three rescues in four come from so short a list. If all of it is about as likely as its first word,
// the frame has too many doubtful places for a longer one. With 64 words, this limit saved two in
// three of the lists that fail, and lost 1% of the rescues.
constexpr std::size_t short_list = 8;
constexpr double least_spread_times_size = 32;

void flip(const std::uint8_t* pattern, std::size_t count, std::uint8_t* word)
{
    std::transform(pattern, pattern + count, word, word, std::bit_xor<>());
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
    return subframes();
}

std::vector<subframe> psdu_decoder::subframes() const
{
    bytes psdu(format_.psdu_bytes);
    descramble(word_.data(), 0, psdu.size(), psdu.data());
    return split_psdu(psdu, format_.aggregated);
}

const bits& psdu_decoder::code_bits()
{
    if (code_bits_.empty()) {
        const conv_code& code = format_.mode.code();
        code_bits_.resize(code.word_length(word_.size(), conv_mode::terminated));
        code.encode(word_.data(), word_.size(), conv_mode::terminated, code_bits_.data());
    }
    return code_bits_;
}

// It begins with a puncturing period. The first subframe's includes the scrambler's seed.
psdu_decoder::bit_range psdu_decoder::bits_around(const subframe& part) const
{
    std::size_t first = std::max(8 * (service_bytes + part.first), margin_bits) - margin_bits;
    first -= first % format_.mode.code().period();
    return {first, std::min(8 * (service_bytes + part.end) + margin_bits, word_.size()) - first};
}

// A positive value in `errors_` then contradicts the word.
void psdu_decoder::refer_to_word(bit_range range)
{
    const conv_code& code = format_.mode.code();
    const std::int64_t first = code.code_bits_in(static_cast<std::int64_t>(range.first));
    errors_.resize(code.word_length(range.count, conv_mode::terminated));
    std::transform(soft_ + first, soft_ + first + errors_.size(), code_bits().begin() + first,
                   errors_.begin(),
                   [](float soft, int bit) { return soft * static_cast<float>(1 - 2 * bit); });
}

bool psdu_decoder::is_promising(const subframe& failed, double leniency)
{
    refer_to_word(bits_around(failed));
    const auto count = static_cast<int>(errors_.size());
    const float magnitude = sum_of(count, [&](int i) { return std::abs(errors_[i]); });
    const float contradicted = (magnitude + sum_of(count, [&](int i) { return errors_[i]; })) / 2;
    return contradicted <
           leniency * most_contradicted[static_cast<int>(format_.mode.rate())] * magnitude;
}

bool psdu_decoder::rescue(const subframe& failed, std::size_t list_size)
{
    if (failed.end - failed.first > most_listed_bytes)
        return false;
    const bit_range range = bits_around(failed);
    refer_to_word(range);
    list_size = std::min(list_size, most_listed_bits / range.count);
    if (search_list(failed, range, std::min(list_size, short_list)))
        return true;
    if (list_size <= short_list)
        return false;
    // The metrics are correlations, which differ by twice the log-likelihood ratio.
    const double spread = (metrics_.front() - metrics_.back()) / 2;
    return spread * static_cast<double>(list_size) > least_spread_times_size &&
           search_list(failed, range, list_size);
}

bool psdu_decoder::search_list(const subframe& failed, bit_range range, std::size_t size)
{
    const conv_code& code = format_.mode.code();
    auto& list = lists_[static_cast<int>(format_.mode.rate())];
    if (!list)
        list = std::make_unique<conv_list_decoder>(code, conv_mode::terminated);
    patterns_.resize(std::max(patterns_.size(), size * range.count));
    metrics_.resize(size);
    size = list->decode(errors_.data(), errors_.size(), size, patterns_.data(), metrics_.data());

    bytes data(failed.end - failed.first);
    for (std::size_t rank = 0; rank < size; ++rank) {
        stop_if_interrupted();
        const std::uint8_t* const pattern = &patterns_[rank * range.count];
        flip(pattern, range.count, &word_[range.first]);
        descramble(word_.data(), failed.first, failed.end, data.data());
        if (begins_with_good_frame(data, format_.aggregated)) {
            bits changes(errors_.size());
            code.encode(pattern, range.count, conv_mode::terminated, changes.data());
            flip(changes.data(), changes.size(), &code_bits_[code.code_bits_in(range.first)]);
            return true;
        }
        flip(pattern, range.count, &word_[range.first]);
    }
    return false;
}

} // namespace gr::mldecode::ofdm
