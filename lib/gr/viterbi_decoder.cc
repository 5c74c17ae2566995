// SPDX-License-Identifier: GPL-3.0-or-later

// The three Viterbi blocks.
//
// The decoder takes in soft bits as they come and hands out bits a window later, so these blocks
// schedule themselves: they ask to run without input while bits wait or the stream has just ended.

#include "gr/burst_cutter.h"
#include "gr/decoding_block.h"
#include "gr/input_watch.h"
#include "gr/soft_input.h"
#include "gr/viterbi_tags.h"

#include <gnuradio/io_signature.h>
#include <gnuradio/mldecode/conv_blocks.h>
#include <gnuradio/mldecode/conv_soft_decoder.h>

#include <algorithm>
#include <mutex>
#include <type_traits>

namespace gr::mldecode {
namespace {

template <class Interface, class Item = std::uint8_t>
class viterbi_block : public decoding_block<Interface>
{
    // Soft output says for itself how weak the signal is, and has no lock.
    static constexpr bool gives_bits = std::is_same_v<Item, std::uint8_t>;

public:
    viterbi_block(const conv_code& code, const conv_options& options, const conv_burst_tags& bursts,
                  const soft_input& input)
        : input_(input), code_(code), options_(options), decoder_(code, options), bursts_(bursts),
          tags_(code, options), always_quick_(code.k() <= 9 && (options.algorithm == "auto" ||
                                                                options.algorithm == "full"))
    {
        this->set_relative_rate(code.period(), code.sent_per_period());
        this->set_fixed_rate(false);
        this->set_tag_propagation_policy(gr::block::TPP_DONT);
        this->request_buffers(1 << 16);
    }

    bool start() override
    {
        // After unlock(), another source may take the place of one that has ended.
        if (finished_)
            this->begin_run();
        return decoding_block<Interface>::start();
    }

    void forecast(int, gr_vector_int& required) override
    {
        const bool has_work =
            delivered_ < decided_.size() || (!finished_ && input_ends_within(*this, 0));
        required[0] = has_work ? 0 : 1;
    }

    int general_work(int room, gr_vector_int& available, gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        if (delivered_ == decided_.size()) {
            const auto wanted =
                static_cast<int>(std::min<std::int64_t>(available[0], code_.code_bits_in(room)));
            if (!this->stoppably([&] { take_in(inputs[0], wanted); }))
                return 0;
        }
        const std::size_t count = std::min<std::size_t>(room, decided_.size() - delivered_);
        std::copy_n(decided_.data() + delivered_, count, static_cast<Item*>(outputs[0]));
        delivered_ += count;
        send_tags(given_ + static_cast<std::int64_t>(count));
        given_ += static_cast<std::int64_t>(count);
        return static_cast<int>(count);
    }

private:
    void reset() override
    {
        decoder_.reset();
        decided_.clear();
        delivered_ = 0;
        taken_ = given_ = burst_start_ = 0;
        bursts_.end_burst();
        tags_ = {code_, options_};
        finished_ = burst_is_over_ = warned_of_ragged_end_ = warned_of_length_ = false;
        note_totals();
    }

    figures totals() const override
    {
        const std::lock_guard lock(totals_mutex_);
        figures all{{"items", totals_.bits},
                    {"work_per_item", totals_.work, totals_.bits},
                    {"channel_error_rate", totals_.corrected, totals_.compared},
                    {"uncertified", totals_.uncertified_bits}};
        if constexpr (gives_bits)
            all.insert(all.end(), {{"locked", signal_.locked},
                                   {"locked_share", signal_.locked_bits, totals_.bits},
                                   {"esn0", signal_.latest_esn0}});
        return all;
    }

    void note_totals()
    {
        const std::lock_guard lock(totals_mutex_);
        totals_ = decoder_.totals();
        if constexpr (gives_bits)
            signal_ = decoder_.signal();
    }

    void push(const void* input, int first, int count)
    {
        if (input_.holds_bytes()) {
            const std::int8_t* const soft = input_.bytes(input, first, count);
            decoder_.push_bytes(soft, count, decided_);
            watch_.look(soft, count, *this->d_logger);
        } else {
            const float* const soft = static_cast<const float*>(input) + first;
            decoder_.push(soft, count, decided_);
            watch_.look(soft, count, *this->d_logger);
        }
    }

    // A buffer of noise takes a search seconds, in which no bit or report would go out.
    int push_for_a_while(const void* soft, int count)
    {
        const int slice = always_quick_ ? count : static_cast<int>(code_.code_bits_in(1024));
        const time_slice turn;
        int done = 0;
        do {
            const int length = std::min(slice, count - done);
            push(soft, done, length);
            done += length;
        } while (done < count && !turn.is_over());
        return done;
    }

    // Takes soft bits of one burst only. All earlier bits have gone out.
    void take_in(const void* soft, int most)
    {
        decided_.clear();
        delivered_ = 0;
        if (std::exchange(burst_is_over_, false)) {
            tags_.postpone();
            taken_ = 0;
            burst_start_ = given_;
        }
        std::vector<gr::tag_t> tags = tags_on_next(most);
        const auto until_end = bursts_.end_within(tags, taken_, most);
        const int count = push_for_a_while(soft, static_cast<int>(until_end.value_or(most)));
        taken_ += count;
        for (gr::tag_t& tag : tags)
            if (static_cast<std::int64_t>(tag.offset) < taken_ && rescale(tag))
                tags_.carry(tag);

        finished_ = input_ends_within(*this, count);
        if (finished_ || count == until_end)
            end_burst();
        if constexpr (gives_bits)
            tags_.note(decoder_.take_changes());
        note_totals();
        this->consume_each(count);
        if (finished_)
            this->report();
        else
            this->report_if_due();
    }

    // In order, with offsets from the burst's first item.
    std::vector<gr::tag_t> tags_on_next(int count)
    {
        const std::uint64_t first = this->nitems_read(0);
        std::vector<gr::tag_t> tags;
        this->get_tags_in_range(tags, 0, first, first + count);
        for (gr::tag_t& tag : tags)
            tag.offset += taken_ - first;
        return tags;
    }

    // Returns false for a length tag that would mislead the blocks that follow.
    bool rescale(gr::tag_t& tag)
    {
        if (!bursts_.is_length_tag(tag))
            return true;
        const std::int64_t bits = code_.steps_in(bursts_.length_in(tag).value_or(0));
        if (bits == 0 && !std::exchange(warned_of_length_, true))
            this->d_logger->warn(
                "dropping a length tag, as {} is no number of soft bits that holds a bit",
                pmt::write_string(tag.value));
        tag.value = pmt::from_long(bits);
        return bits > 0;
    }

    void end_burst()
    {
        decoder_.finish(decided_);
        burst_is_over_ = true;
        const std::int64_t promised = bursts_.end_burst().value_or(taken_);
        if (promised != taken_ && !std::exchange(warned_of_length_, true))
            this->d_logger->warn("a burst ends after {} soft bits, though its length tag says {}",
                                 taken_, promised);
        // With sync, such a rest is the offset at the beginning.
        const std::int64_t rest = taken_ - code_.code_bits_in(code_.steps_in(taken_));
        if (rest > 0 && !options_.sync && !std::exchange(warned_of_ragged_end_, true))
            this->d_logger->warn(
                "the stream ends inside a symbol, so its last {} soft bit(s) give no bit", rest);
    }

    void send_tags(std::int64_t end)
    {
        const bool is_over = burst_is_over_ && delivered_ == decided_.size();
        for (gr::tag_t& tag : tags_.take(given_, end, burst_start_, is_over, this->alias_pmt())) {
            tag.offset += this->nitems_written(0) - given_;
            this->add_item_tag(0, tag);
        }
    }

    soft_input input_;
    soft_bit_watch watch_;
    conv_code code_;
    conv_options options_;
    std::conditional_t<gives_bits, conv_stream_decoder, conv_soft_stream_decoder> decoder_;
    burst_cutter bursts_;
    viterbi_tags tags_;
    bool always_quick_;
    std::vector<Item> decided_;
    std::size_t delivered_ = 0;
    bool finished_ = false;
    bool burst_is_over_ = false;
    bool warned_of_ragged_end_ = false;
    bool warned_of_length_ = false;
    // Counted here, since the buffers start again from 0 after lock() and unlock(): the soft bits
    // of this burst, and the bits of all.
    std::int64_t taken_ = 0;
    std::int64_t given_ = 0;
    std::int64_t burst_start_ = 0;

    mutable std::mutex totals_mutex_;
    conv_totals totals_;
    conv_signal signal_;
};

gr::io_signature::sptr one_stream_of(std::size_t item_size)
{
    return gr::io_signature::make(1, 1, static_cast<int>(item_size));
}

class decimating_block final : public viterbi_block<viterbi_decoder>
{
public:
    decimating_block(const conv_code& code, const conv_options& options,
                     const conv_burst_tags& bursts, const soft_input& input)
        : gr::sync_decimator("viterbi_decoder", input.signature(), one_stream_of(1),
                             code.sent_per_period()),
          viterbi_block(code, options, bursts, input)
    {
    }

    // general_work() stands in its place.
    int work(int, gr_vector_const_void_star&, gr_vector_void_star&) override { return WORK_DONE; }
};

class punctured_block final : public viterbi_block<punctured_viterbi_decoder>
{
public:
    punctured_block(const conv_code& code, const conv_options& options,
                    const conv_burst_tags& bursts, const soft_input& input)
        : gr::block("punctured_viterbi_decoder", input.signature(), one_stream_of(1)),
          viterbi_block(code, options, bursts, input)
    {
    }
};

class soft_block final : public viterbi_block<soft_viterbi_decoder, float>
{
public:
    soft_block(const conv_code& code, const conv_options& options, const conv_burst_tags& bursts,
               const soft_input& input)
        : gr::block("soft_viterbi_decoder", input.signature(), one_stream_of(sizeof(float))),
          viterbi_block(code, options, bursts, input)
    {
    }
};

} // namespace

viterbi_decoder::sptr viterbi_decoder::make(const conv_code& code, const conv_options& options,
                                            const conv_burst_tags& bursts,
                                            const std::string& input_type)
{
    if (code.punctured())
        throw std::invalid_argument("this code is punctured, so a bit has no whole number of soft "
                                    "bits; use punctured_viterbi_decoder");
    return gnuradio::make_block_sptr<decimating_block>(code, options, bursts,
                                                       soft_input(input_type));
}

punctured_viterbi_decoder::sptr punctured_viterbi_decoder::make(const conv_code& code,
                                                                const conv_options& options,
                                                                const conv_burst_tags& bursts,
                                                                const std::string& input_type)
{
    return gnuradio::make_block_sptr<punctured_block>(code, options, bursts,
                                                      soft_input(input_type));
}

soft_viterbi_decoder::sptr soft_viterbi_decoder::make(const conv_code& code,
                                                      const conv_options& options,
                                                      const conv_burst_tags& bursts,
                                                      const std::string& input_type)
{
    return gnuradio::make_block_sptr<soft_block>(code, options, bursts, soft_input(input_type));
}

} // namespace gr::mldecode
