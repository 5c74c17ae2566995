// SPDX-License-Identifier: GPL-3.0-or-later

// The CCK modulator and demodulator blocks.
//
// A reset tag may fall inside a symbol. That symbol is then cut off there, and the next begins at
// the tag, so one packet of a wrong length does not spoil those after it.

#include <gnuradio/mldecode/cck_demodulator.h>
#include <gnuradio/mldecode/cck_modulator.h>

#include "gr/decoding_block.h"
#include "gr/input_watch.h"
#include "gr/packet_block.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <array>
#include <mutex>

namespace gr::mldecode {
namespace {

constexpr int buffer_items = 1 << 15;

// Input items from the start of a packet or a symbol, to the next reset tag or the last whole
// symbol at hand.
struct run {
    std::uint64_t begin, end;
    bool starts_packet;
    std::vector<gr::tag_t> tags;
};

std::vector<run> cut_into_runs(std::vector<gr::tag_t> tags, const pmt::pmt_t& reset_key,
                               std::uint64_t begin, std::uint64_t end, int symbol_items)
{
    std::stable_sort(tags.begin(), tags.end(),
                     [](const auto& a, const auto& b) { return a.offset < b.offset; });
    std::vector<run> runs{{begin, end, false, {}}};
    for (const gr::tag_t& tag : tags) {
        if (!pmt::eqv(tag.key, reset_key))
            continue;
        runs.back().end = tag.offset;
        runs.push_back({tag.offset, end, true, {}});
    }
    runs.back().end -= (end - runs.back().begin) % symbol_items;
    auto tag = tags.begin();
    for (run& part : runs)
        for (; tag != tags.end() && tag->offset < part.end; ++tag)
            part.tags.push_back(*tag);
    return runs;
}

class modulator final : public packet_block<with_large_buffers<cck_modulator>>
{
public:
    modulator(double rate, const std::string& reset_tag, const std::string& length_tag)
        : gr::sync_interpolator("cck_modulator", gr::io_signature::make(1, 1, 1),
                                gr::io_signature::make(1, 1, sizeof(gr_complex)),
                                cck_chips_per_symbol / cck_bits_per_symbol(rate)),
          encoder_(rate), reset_key_(pmt::intern(reset_tag))
    {
        request_buffers(buffer_items, cck_chips_per_symbol);
        use_length_tag(length_tag);
    }

    bool start() override
    {
        if (run_.is_new(*this))
            encoder_.restart();
        return packet_block::start();
    }

    int work(int noutput_items, gr_vector_const_void_star& input,
             gr_vector_void_star& output) override
    {
        const auto* bits = static_cast<const std::uint8_t*>(input[0]);
        auto* chips = static_cast<gr_complex*>(output[0]);
        const std::size_t factor = interpolation(), symbol_bits = cck_chips_per_symbol / factor;
        const std::uint64_t first = nitems_read(0), last = first + noutput_items / factor;
        std::vector<gr::tag_t> tags;
        get_tags_in_range(tags, 0, first, last);

        std::size_t done = 0;
        for (const run& part : cut_into_runs(tags, reset_key_, first, last, symbol_bits)) {
            if (part.starts_packet)
                encoder_.restart();
            const std::size_t size = part.end - part.begin, rest = size % symbol_bits;
            encoder_.encode(bits + done, size / symbol_bits, chips + done * factor);
            done += size;
            if (rest > 0) {
                std::array<std::uint8_t, cck_chips_per_symbol> padded{};
                std::array<gr_complex, cck_chips_per_symbol> symbol;
                std::copy_n(bits + done - rest, rest, padded.begin());
                encoder_.encode(padded.data(), 1, symbol.data());
                std::copy_n(symbol.begin(), rest * factor, chips + (done - rest) * factor);
            }
        }
        watch_.look(bits, done, *d_logger);
        return done * factor;
    }

private:
    void convert(packet& whole) override
    {
        const std::size_t symbols = whole.fill_words(cck_chips_per_symbol / interpolation());
        watch_.look(whole.input<std::uint8_t>(), whole.length(), *d_logger);
        encoder_.restart();
        encoder_.encode(whole.input<std::uint8_t>(), symbols,
                        whole.output<gr_complex>(symbols * cck_chips_per_symbol));
        whole.move_tags(1, interpolation());
    }

    cck_encoder encoder_;
    run_watch run_;
    bit_watch watch_;
    pmt::pmt_t reset_key_;
};

class demodulator final : public packet_block<decoding_block<cck_demodulator>>
{
public:
    demodulator(const cck_options& options, const std::string& reset_tag,
                const std::string& length_tag)
        : gr::sync_decimator("cck_demodulator", gr::io_signature::make(1, 1, sizeof(gr_complex)),
                             gr::io_signature::make(1, 1, 1),
                             cck_chips_per_symbol / cck_bits_per_symbol(options.rate)),
          symbol_bits_(cck_bits_per_symbol(options.rate)), decoder_(cck_decoder::make(options)),
          reset_key_(pmt::intern(reset_tag))
    {
        request_buffers(buffer_items, symbol_bits_);
        set_tag_propagation_policy(TPP_DONT);
        use_length_tag(length_tag);
    }

    void set_algorithm(const std::string& algorithm) override
    {
        const std::lock_guard lock(mutex_);
        decoder_->set_algorithm(algorithm);
    }

    void set_threshold(double threshold) override
    {
        const std::lock_guard lock(mutex_);
        decoder_->set_threshold(threshold);
    }

    int work(int noutput_items, gr_vector_const_void_star& input,
             gr_vector_void_star& output) override
    {
        const auto* chips = static_cast<const gr_complex*>(input[0]);
        auto* bits = static_cast<std::uint8_t*>(output[0]);
        const std::uint64_t factor = decimation();
        const std::uint64_t first = nitems_read(0), last = first + noutput_items * factor;
        std::vector<gr::tag_t> tags;
        get_tags_in_range(tags, 0, first, last);

        std::size_t used = 0, made = 0;
        for (const run& part : cut_into_runs(tags, reset_key_, first, last, cck_chips_per_symbol)) {
            for (gr::tag_t tag : part.tags) {
                tag.offset = nitems_written(0) + made + (tag.offset - part.begin) / factor;
                add_item_tag(0, tag);
            }
            const std::size_t count = part.end / factor - part.begin / factor;
            decode_run(part, chips + used, bits + made, count);
            used += part.end - part.begin;
            made += count;
        }
        report_if_due();
        // At 5.5 Mb/s a tag on an odd chip leaves `used` one off twice `made`.
        consume_each(used);
        produce(0, made);
        return WORK_CALLED_PRODUCE;
    }

private:
    void reset() override
    {
        const std::lock_guard lock(mutex_);
        decoder_->restart();
        totals_ = {};
    }

    figures totals() const override
    {
        const std::lock_guard lock(mutex_);
        const std::int64_t bits = totals_.symbols * symbol_bits_;
        return {{"items", bits},
                {"symbols", totals_.symbols},
                {"work_per_item", totals_.work, bits},
                {"uncertified", totals_.uncertified},
                {"fallback_rate", totals_.fallbacks, totals_.symbols}};
    }

    void convert(packet& whole) override
    {
        const std::size_t bits = whole.whole_words(cck_chips_per_symbol) * symbol_bits_;
        decode_run({0, whole.length(), true, {}}, whole.input<gr_complex>(),
                   whole.output<std::uint8_t>(bits), bits);
        whole.move_tags(decimation(), 1);
        report_if_due();
    }

    void decode_run(const run& part, const gr_complex* chips, std::uint8_t* bits, std::size_t count)
    {
        const std::lock_guard lock(mutex_);
        if (part.starts_packet)
            decoder_->restart();
        const std::size_t symbols = (part.end - part.begin) / cck_chips_per_symbol;
        totals_ += decoder_->decode(chips, symbols, bits);
        std::fill(bits + symbols * symbol_bits_, bits + count, 0);
    }

    int symbol_bits_;
    mutable std::mutex mutex_;
    std::unique_ptr<cck_decoder> decoder_;
    cck_totals totals_;
    pmt::pmt_t reset_key_;
};

} // namespace

cck_modulator::sptr cck_modulator::make(double rate, const std::string& reset_tag,
                                        const std::string& length_tag)
{
    return gnuradio::make_block_sptr<modulator>(rate, reset_tag, length_tag);
}

cck_demodulator::sptr cck_demodulator::make(const cck_options& options,
                                            const std::string& reset_tag,
                                            const std::string& length_tag)
{
    return gnuradio::make_block_sptr<demodulator>(options, reset_tag, length_tag);
}

} // namespace gr::mldecode
