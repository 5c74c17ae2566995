// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/frame/frame_decoder.h"

#include "common/interruption.h"
#include "conv/code/feedback.h"
#include "conv/frame/frame_as_stream.h"
#include "conv/sequential/sequential.h"
#include "conv/syndrome/syndrome.h"
#include "conv/viterbi/viterbi.h"
#include "soft/clip.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace gr::mldecode::conv {
namespace {

// Its `upcoming` is set if so many words follow it.
frame word_in_batch(frame first, std::size_t words, std::size_t index, std::size_t following)
{
    first.soft += index * first.length;
    first.upcoming = index + following < words ? first.soft + first.length : nullptr;
    return first;
}

} // namespace

frame_decoder::frame_decoder(settings options, conv_mode mode, proof need)
    : options_(std::move(options)), mode_(mode), need_(need)
{
}

frame frame_decoder::planned_frame(const float* soft, std::size_t length)
{
    if (plan_.empty() || planned_.length != length) {
        const frame word{nullptr, length, options_.code.steps_in(static_cast<std::int64_t>(length)),
                         static_cast<step>(options_.code.bits_in_word(length, mode_))};
        plan_ = plan_frame(options_, mode_, word, need_);
        planned_ = word;
    }
    return {soft, length, planned_.steps, planned_.bits};
}

conv_result frame_decoder::decode(const float* soft, std::size_t length, std::uint8_t* bits)
{
    conv_result result;
    decode_batch(soft, 1, length, bits, &result);
    return result;
}

void frame_decoder::decode_batch(const float* soft, std::size_t words, std::size_t length,
                                 std::uint8_t* bits, conv_result* results)
{
    const frame first = planned_frame(soft, length);
    const auto next = try_inter_frame(first, words, bits);
    for (std::size_t index = 0; index < words; ++index, bits += first.bits) {
        const std::optional<conv_result> early = early_.empty() ? std::nullopt : early_[index];
        if (early && early->certified) {
            results[index] = *early;
        } else {
            stop_if_interrupted();
            // A frame that has failed its proof beside others would fail it alone too.
            results[index] =
                find_inputs(word_in_batch(first, words, index, 1), next + early.has_value(), bits);
        }
        undo_feedback_in_word(options_.definition, mode_, options_.start_state.value_or(0), bits,
                              first.bits);
    }
}

plan::const_iterator frame_decoder::try_inter_frame(const frame& first, std::size_t words,
                                                    std::uint8_t* bits)
{
    early_.clear();
    if (words < inter_frame_viterbi::most_lanes || !suits_inter_frame(options_, first, plan_))
        return plan_.begin();
    if (!inter_frame_)
        inter_frame_ = make_inter_frame_viterbi(options_, mode_);
    if (!inter_frame_->begin(first))
        return plan_.begin();

    frame_algorithm* const syndrome =
        plan_.front().how == method::syndrome ? &algorithm_for(plan_.front()) : nullptr;
    inputs_.resize(first.steps);
    early_.resize(words);
    for (std::size_t index = 0; index < words; ++index, bits += first.bits) {
        const frame word = word_in_batch(first, words, index, inter_frame_viterbi::most_lanes);
        const conv_result result =
            syndrome ? syndrome->decode(word, inputs_.data()) : conv_result{0, false};
        if (result.certified) {
            stop_if_interrupted();
            early_[index] = result;
            std::copy_n(inputs_.begin(), word.bits, bits);
        } else {
            inter_frame_->add(word, bits, &early_[index]);
        }
    }
    inter_frame_->finish();
    return plan_.begin() + (syndrome ? 1 : 0);
}

conv_result frame_decoder::find_inputs(frame word, plan::const_iterator next, std::uint8_t* bits)
{
    if (word.bits == 0)
        return {};
    const bool needs_metric = need_ == proof::wanted || plan_.size() > 1;
    // The stream algorithms clip as they quantise.
    if (options_.frame_clip != no_clip && plan_.front().how != method::as_stream) {
        clipped_.resize(word.length);
        clip_floats(word.soft, word.length, options_.frame_clip, clipped_.data());
        word.soft = clipped_.data();
    }

    inputs_.resize(word.steps);
    conv_result result{0, false};
    double least_metric = std::numeric_limits<double>::infinity();
    for (; next != plan_.end() && !result.certified; ++next) {
        const conv_result tried = algorithm_for(*next).decode(word, inputs_.data());
        result.work += tried.work;
        if (!tried.certified && next->gives_up)
            continue;
        const double metric = tried.certified ? 0 : needs_metric ? metric_of_inputs(word) : 1;
        if (metric < least_metric) {
            least_metric = metric;
            std::copy_n(inputs_.begin(), word.bits, bits);
            // A word that contradicts no soft bit needs no other proof.
            result.certified = metric == 0;
        }
    }
    return result;
}

frame_algorithm& frame_decoder::algorithm_for(const attempt& next)
{
    std::unique_ptr<frame_algorithm>& made = algorithms_[next.how];
    if (!made)
        made = next.how == method::viterbi     ? make_viterbi_frames(options_, mode_)
               : next.how == method::viterbi16 ? make_viterbi16_frames(options_, mode_)
               : next.how == method::syndrome  ? make_syndrome_frames(options_)
               : next.how == method::as_stream ? make_frame_as_stream(options_, mode_)
                                               : make_search_frames(options_, mode_, next);
    return *made;
}

double frame_decoder::metric_of_inputs(const frame& word)
{
    code_bits_.resize(word.length);
    options_.code.encode(inputs_.data(), word.bits, mode_, code_bits_.data(),
                         options_.start_state.value_or(0));
    double metric = 0;
    for (std::size_t i = 0; i < word.length; ++i)
        if (code_bits_[i] ? word.soft[i] < 0 : word.soft[i] > 0)
            metric += std::min<double>(std::fabs(word.soft[i]), 1e60);
    return metric;
}

} // namespace gr::mldecode::conv
