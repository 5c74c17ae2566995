// SPDX-License-Identifier: GPL-3.0-or-later

// block_decoder, for binary codes and Reed-Solomon codes.

#include "gr/block_code_ports.h"
#include "gr/cut_short_watch.h"
#include "gr/decoding_block.h"
#include "gr/input_watch.h"
#include "gr/pdu_backlog.h"
#include "gr/pdus.h"
#include "gr/word_block.h"

#include <gnuradio/mldecode/block_decoder.h>

#include <algorithm>
#include <mutex>
#include <optional>

namespace gr::mldecode {
namespace {

using namespace block_code_ports;

bool has_failed(const block_word_report& report)
{
    return !report.crc_ok;
}

bool has_failed(const reed_solomon_report& report)
{
    return report.failed;
}

struct word_totals {
    template <class Report>
    void add(const Report& report)
    {
        failed += has_failed(report);
        ++words;
        work += report.work;
        uncertified += !report.certified;
        corrections += report.corrections;
        distance += report.distance;
    }

    std::int64_t words = 0;
    std::int64_t failed = 0;
    std::int64_t uncertified = 0;
    std::int64_t corrections = 0;
    std::int64_t dropped_pdus = 0;
    std::int64_t work = 0;
    double distance = 0;
};

template <class Code>
class block_decoder_impl final : public word_block<decoding_block<block_decoder>>
{
    using word_decoder = typename family<Code>::decoder;
    using word_options = typename family<Code>::options;
    using word_report = typename family<Code>::report;

public:
    block_decoder_impl(const Code& code, const word_options& options, bool tag_distance,
                       bool stream, const std::string& length_tag)
        : gr::sync_block("block_decoder",
                         optional_stream((stream ? 1 : code_bits(code)) * sizeof(float)),
                         optional_stream(stream ? 1 : data_bits(code))),
          word_block(stream ? word_items{code_bits(code), data_bits(code)} : word_items{},
                     buffered_bits / code_bits(code), length_tag),
          n_(code_bits(code)), k_(data_bits(code)), code_(code), options_(options),
          decoder_(std::in_place, code, options), tag_distance_(tag_distance)
    {
        if constexpr (!is_reed_solomon<Code>)
            if (options.crc)
                options.crc->check_length(k_);
        message_port_register_out(pdu_port());
        message_port_register_in(pdu_port());
        set_msg_handler(pdu_port(), [this](const pmt::pmt_t& pdu) {
            backlog_.handle(pdu, [&] { decode_pdu(pdu); }, [this] { abandon_decoder(); });
            report_if_due();
        });
    }

    bool start() override
    {
        backlog_.resume();
        return word_block::start();
    }

    int work(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs) override
    {
        if (outputs.empty())
            bits_.resize(static_cast<std::size_t>(count) * k_);
        auto* const bits = outputs.empty() ? bits_.data() : static_cast<uint8_t*>(outputs[0]);
        const auto* soft = static_cast<const float*>(inputs[0]);
        int done = 0;
        if (!stoppably([&] { done = decode_for_a_while(soft, count, bits); }))
            return 0;
        if (!outputs.empty())
            for (const gr::tag_t& tag : word_tags(done, nitems_written(0)))
                add_item_tag(0, tag);
        add_to_totals(done);
        report_if_due();
        return done;
    }

private:
    void reset() override
    {
        const std::lock_guard lock(totals_mutex_);
        totals_ = {};
    }

    void abandon_decoder() override { decoder_.reset(); }

    // Making one can take long too, so that waits for a call that can be stopped.
    word_decoder& decoder() { return decoder_ ? *decoder_ : decoder_.emplace(code_, options_); }

    figures totals() const override
    {
        const std::lock_guard lock(totals_mutex_);
        // A Reed-Solomon word that fails has no corrections to count.
        const std::int64_t decoded = totals_.words - (is_reed_solomon<Code> ? totals_.failed : 0);
        figures all{{"items", totals_.words},
                    {"work_per_item", totals_.work, totals_.words},
                    {"uncertified", totals_.uncertified},
                    {"channel_error_rate", totals_.corrections, decoded * n_},
                    {"mean_distance", totals_.distance, totals_.words},
                    {"dropped_pdus", totals_.dropped_pdus}};
        if (is_reed_solomon<Code>)
            all.push_back({"failed", totals_.failed});
        return all;
    }

    // A buffer of noise can take seconds, during which the block could neither deliver nor report.
    // NOLINTNEXTLINE(readability-non-const-parameter): the decoder writes them
    int decode_for_a_while(const float* soft, int count, std::uint8_t* bits)
    {
        const time_slice turn;
        reports_.resize(count);
        std::size_t done = 0;
        do {
            const std::size_t slice = std::min(count - done, 16 + 3 * done);
            decoder().decode(soft + done * n_, slice, bits + done * k_, nullptr, &reports_[done]);
            done += slice;
        } while (done < reports_.size() && !turn.is_over());
        watch_.look(soft, done * n_, *d_logger);
        return static_cast<int>(done);
    }

    std::vector<gr::tag_t> word_tags(std::size_t count, std::uint64_t first) const
    {
        std::vector<gr::tag_t> tags;
        const auto add = [&](std::size_t word, const pmt::pmt_t& key, const pmt::pmt_t& value) {
            tags.push_back(tag_at(first + word * output_items_per_word(), key, value, alias_pmt()));
        };
        for (std::size_t word = 0; word < count; ++word) {
            if (!reports_[word].certified)
                add(word, uncertified_key_, pmt::PMT_T);
            if (has_failed(reports_[word]))
                add(word, failed_key_, pmt::PMT_T);
            if (tag_distance_)
                add(word, distance_key_, pmt::from_double(reports_[word].distance));
        }
        return tags;
    }

    void convert(packet& whole) override
    {
        const std::size_t words = whole.whole_words(n_);
        auto* bits = whole.output<std::uint8_t>(words * k_);
        watch_.look(whole.input<float>(), whole.length(), *d_logger);
        reports_.resize(words);
        if (!stoppably([&] {
                decoder().decode(whole.input<float>(), words, bits, nullptr, reports_.data());
            })) {
            whole.output<std::uint8_t>(0);
            return;
        }
        whole.move_tags(n_, k_);
        for (const gr::tag_t& tag : word_tags(words, 0))
            whole.tags.push_back(tag);
        add_to_totals(words);
        report_if_due();
    }

    void add_to_totals(std::size_t count)
    {
        const std::lock_guard lock(totals_mutex_);
        for (std::size_t word = 0; word < count; ++word) {
            totals_.add(reports_[word]);
            if constexpr (!is_reed_solomon<Code>)
                cut_short_.look(reports_[word], *d_logger);
        }
    }

    void decode_pdu(const pmt::pmt_t& pdu)
    {
        if (const std::string fault = pdu_fault(pdu, pmt::is_f32vector, "floats", n_);
            !fault.empty()) {
            d_logger->warn("dropped a message: {}", fault);
            const std::lock_guard lock(totals_mutex_);
            ++totals_.dropped_pdus;
            return;
        }
        std::size_t size = 0;
        const float* soft = pmt::f32vector_elements(pmt::cdr(pdu), size);
        watch_.look(soft, size, *d_logger);
        reports_.resize(size / n_);
        bits_.resize(reports_.size() * k_);
        decoder().decode(soft, reports_.size(), bits_.data(), nullptr, reports_.data());
        add_to_totals(reports_.size());
        message_port_pub(pdu_port(), pmt::cons(with_reports(metadata_of(pdu)),
                                               pmt::init_u8vector(bits_.size(), bits_)));
    }

    pmt::pmt_t with_reports(pmt::pmt_t metadata) const
    {
        word_totals sums;
        float farthest = 0;
        for (const word_report& word : reports_) {
            sums.add(word);
            farthest = std::max(farthest, word.distance);
        }
        const auto set = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::intern(key), value);
        };
        set("certified", pmt::from_bool(sums.uncertified == 0));
        set("distance", pmt::from_double(farthest));
        set("corrections", pmt::from_long(static_cast<long>(sums.corrections)));
        set("work", pmt::from_long(static_cast<long>(sums.work)));
        if constexpr (is_reed_solomon<Code>)
            set("failed", pmt::from_long(static_cast<long>(sums.failed)));
        else if (options_.crc)
            set("crc_ok", pmt::from_bool(sums.failed == 0));
        return metadata;
    }

    const int n_;
    const int k_;
    const Code code_;
    const word_options options_;
    std::optional<word_decoder> decoder_;
    pdu_backlog backlog_{*this, pdu_port(), d_logger};
    soft_bit_watch watch_;
    cut_short_watch cut_short_{n_};
    const bool tag_distance_;
    const pmt::pmt_t uncertified_key_ = pmt::intern("uncertified");
    const pmt::pmt_t failed_key_ = pmt::intern(is_reed_solomon<Code> ? "failed" : "crc_failed");
    const pmt::pmt_t distance_key_ = pmt::intern("distance");
    std::vector<word_report> reports_;
    std::vector<std::uint8_t> bits_;
    mutable std::mutex totals_mutex_;
    word_totals totals_;
};

} // namespace

block_decoder::sptr block_decoder::make(const block_code& code, const block_options& options,
                                        bool tag_distance)
{
    return gnuradio::make_block_sptr<block_decoder_impl<block_code>>(code, options, tag_distance,
                                                                     false, "");
}

block_decoder::sptr block_decoder::make_stream(const block_code& code, const block_options& options,
                                               bool tag_distance, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<block_decoder_impl<block_code>>(code, options, tag_distance,
                                                                     true, length_tag);
}

block_decoder::sptr block_decoder::make(const reed_solomon_code& code,
                                        const reed_solomon_options& options, bool tag_distance)
{
    return gnuradio::make_block_sptr<block_decoder_impl<reed_solomon_code>>(
        code, options, tag_distance, false, "");
}

block_decoder::sptr block_decoder::make_stream(const reed_solomon_code& code,
                                               const reed_solomon_options& options,
                                               bool tag_distance, const std::string& length_tag)
{
    return gnuradio::make_block_sptr<block_decoder_impl<reed_solomon_code>>(
        code, options, tag_distance, true, length_tag);
}

} // namespace gr::mldecode
