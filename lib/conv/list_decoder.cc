// SPDX-License-Identifier: GPL-3.0-or-later

// Lists, and the search of one for a word that passes a CRC (Seshadri and Sundberg, "List Viterbi
// Decoding Algorithms with Applications").

#include <gnuradio/mldecode/conv_list_decoder.h>

#include "common/erased_frame.h"
#include "common/interruption.h"
#include "conv/code/feedback.h"
#include "conv/list/word_list.h"

#include <stdexcept>

namespace gr::mldecode {
namespace {

using conv::step;
constexpr std::size_t most_listed_bits = std::size_t{1} << 28;

conv_mode frame_mode(conv_mode mode, const std::string& job)
{
    if (mode == conv_mode::streaming)
        throw std::invalid_argument(job + " is for frames, so the mode must be 'terminated', "
                                          "'truncated' or 'tailbiting', not 'streaming'");
    return mode;
}

template <class Size>
std::size_t checked_size(Size size)
{
    if (size < 1 || size > static_cast<Size>(longest_list))
        throw std::invalid_argument("the list's size is " + std::to_string(size) +
                                    ", but must be 1 to " + std::to_string(longest_list));
    return size;
}

conv::frame frame_of(const conv_code& code, conv_mode mode, const float* soft, std::size_t length)
{
    return {soft, length, code.steps_in(static_cast<std::int64_t>(length)),
            static_cast<step>(code.bits_in_word(length, mode))};
}

} // namespace

class conv_list_decoder::implementation
{
public:
    implementation(const conv_code& code, conv_mode mode, const conv_options& options)
        : code_(code), mode_(frame_mode(mode, "a list")), words_({code, options}, mode),
          start_state_(options.start_state.value_or(0))
    {
    }

    std::size_t words_in_list(std::size_t length, std::size_t size) const
    {
        const conv::frame word = frame_of(code_, mode_, nullptr, length);
        words_.check_steps(word.steps);
        size = std::min(checked_size(size), std::size_t{1} << std::min<step>(word.bits, 30));
        if (size * word.bits > most_listed_bits)
            throw std::invalid_argument(
                "a list holds at most 2^28 bits, so its size must be at most " +
                std::to_string(most_listed_bits / word.bits) + " for a frame of " +
                std::to_string(word.bits) + ", not " + std::to_string(size));
        return size;
    }

    std::size_t decode(const float* soft, std::size_t length, std::size_t size, std::uint8_t* bits,
                       double* metrics)
    {
        size = words_in_list(length, size);
        if (length > 0)
            words_.list(frame_of(code_, mode_, soft, length), size, bits, metrics);
        else if (metrics)
            metrics[0] = 0;
        const std::size_t count = code_.bits_in_word(length, mode_);
        for (std::size_t rank = 0; rank < size; ++rank)
            conv::undo_feedback_in_word(code_, mode_, start_state_, bits + rank * count, count);
        return size;
    }

private:
    conv_code code_;
    conv_mode mode_;
    conv::word_list words_;
    std::uint32_t start_state_;
};

conv_list_decoder::conv_list_decoder(const conv_code& code, conv_mode mode,
                                     const conv_options& options)
    : implementation_(std::make_unique<implementation>(code, mode, options))
{
}

conv_list_decoder::~conv_list_decoder() = default;

std::size_t conv_list_decoder::words_in_list(std::size_t length, std::size_t size) const
{
    return implementation_->words_in_list(length, size);
}

std::size_t conv_list_decoder::decode(const float* soft, std::size_t length, std::size_t size,
                                      std::uint8_t* bits, double* metrics)
{
    return implementation_->decode(soft, length, size, bits, metrics);
}

class conv_crc_decoder::implementation
{
public:
    implementation(const conv_code& code, conv_mode mode, const crc_code& crc,
                   std::optional<std::int64_t> list_size, const conv_options& options)
        : code_(code), mode_(frame_mode(mode, "a CRC")), crc_(crc),
          size_(list_size ? checked_size(*list_size) : crc.safe_list_size()),
          size_given_(list_size.has_value()), first_(code, mode, options),
          start_state_(options.start_state.value_or(0))
    {
        const conv::settings chosen(code, options);
        if (size_ > 1 && (size_given_ || chosen.may_run_full))
            words_ = std::make_unique<conv::word_list>(chosen, mode);
    }

    conv::frame checked_frame(const float* soft, std::size_t length) const
    {
        const conv::frame word = frame_of(code_, mode_, soft, length);
        crc_.check_length(word.bits);
        if (words_ && size_given_)
            words_->check_steps(word.steps);
        return word;
    }

    crc_result decode(const float* soft, std::size_t length, std::uint8_t* bits)
    {
        const conv::frame word = checked_frame(soft, length);
        return first_that_passes(word, first_.decode(soft, length, bits), bits);
    }

    void decode_batch(const float* soft, std::size_t words, std::size_t length, std::uint8_t* bits,
                      crc_result* results)
    {
        conv::frame word = checked_frame(soft, length);
        std::vector<conv_result> firsts(words);
        first_.decode_batch(soft, words, length, bits, firsts.data());
        for (const conv_result& first : firsts) {
            *results++ = first_that_passes(word, first, bits);
            word.soft += length;
            bits += word.bits;
        }
    }

private:
    // `bits` hold the most likely word.
    crc_result first_that_passes(const conv::frame& word, conv_result first, std::uint8_t* bits)
    {
        crc_result result{first.work, first.certified, false, 0};
        const bool is_erased = is_erased_frame(word.soft, word.length, bits, word.bits);
        crc_.scramble(bits, word.bits);
        if (is_erased)
            return result;
        result.crc_ok = crc_.syndrome(bits, word.bits) == 0;
        if (result.crc_ok || !words_ || !words_->takes(word.steps))
            return result;

        stop_if_interrupted();
        prepare_for(word.bits);
        const auto found = words_->find(word, size_, flip_syndromes_, passing_syndrome_, bits);
        result.work += found.work;
        if (!found.rank)
            return result;
        conv::undo_feedback_in_word(code_, mode_, start_state_, bits, word.bits);
        result = {result.work, found.complete,
                  !is_erased_frame(word.soft, word.length, bits, word.bits), *found.rank};
        crc_.scramble(bits, word.bits);
        return result;
    }

    void prepare_for(std::size_t count)
    {
        if (flip_syndromes_.size() == count)
            return;
        std::vector<std::uint8_t> zeros(count);
        // The list is searched by the register's inputs.
        conv::undo_feedback_in_word(code_, mode_, start_state_, zeros.data(), count);
        crc_.scramble(zeros.data(), count);
        passing_syndrome_ = crc_.syndrome(zeros.data(), count);
        flip_syndromes_ = conv::syndromes_of_inputs(code_, mode_, crc_.flip_syndromes(count));
    }

    conv_code code_;
    conv_mode mode_;
    crc_code crc_;
    std::size_t size_;
    bool size_given_;
    conv_word_decoder first_;
    std::uint32_t start_state_;
    std::unique_ptr<conv::word_list> words_;
    // For frames as long as the last one.
    std::vector<std::uint64_t> flip_syndromes_;
    std::uint64_t passing_syndrome_ = 0;
};

conv_crc_decoder::conv_crc_decoder(const conv_code& code, conv_mode mode, const crc_code& crc,
                                   std::optional<std::int64_t> list_size,
                                   const conv_options& options)
    : implementation_(std::make_unique<implementation>(code, mode, crc, list_size, options))
{
}

conv_crc_decoder::~conv_crc_decoder() = default;

void conv_crc_decoder::check_length(std::size_t length) const
{
    implementation_->checked_frame(nullptr, length);
}

crc_result conv_crc_decoder::decode(const float* soft, std::size_t length, std::uint8_t* bits)
{
    return implementation_->decode(soft, length, bits);
}

void conv_crc_decoder::decode_batch(const float* soft, std::size_t words, std::size_t length,
                                    std::uint8_t* bits, crc_result* results)
{
    implementation_->decode_batch(soft, words, length, bits, results);
}

} // namespace gr::mldecode
