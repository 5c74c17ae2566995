// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/dsss/reception/frame_reader.h"

#include <algorithm>
#include <bitset>

namespace gr::mldecode::wifi {
namespace {

// The search for the delimiter gives up after a whole long preamble, or after this many bits
// without a byte that looks like SYNC.
constexpr std::size_t most_sync_bits = 176;
constexpr std::size_t sync_patience = 48;

} // namespace

void frame_reader::start(const sample_store& samples, const known_symbols& sync)
{
    tracker_.start(samples, sync);
    line_ = {};
    recent_bits_ = 0;
    last_sync_run_ = 0;
    begin_field(field::sync, most_sync_bits / 8, 1);
}

void frame_reader::begin_field(field next, std::size_t bytes, int bits_per_symbol)
{
    field_ = next;
    bits_per_symbol_ = bits_per_symbol;
    field_bits_ = 8 * bytes;
    bits_read_ = 0;
    bytes_.assign(bytes, 0);
}

void frame_reader::begin_psdu(const sample_store& samples, const header& fields)
{
    header_ = fields;
    psdu_start_ = position();
    std::optional<code_rate> cck;
    if (fields.is_cck())
        cck = rule_.rate = static_cast<code_rate>(fields.bits_per_symbol());
    snr_ = tracker_.retrain(samples, cck);
    begin_field(field::psdu, fields.psdu_bytes, fields.bits_per_symbol());
}

void frame_reader::take_sync_bit(unsigned bit)
{
    recent_bits_ = recent_bits_ >> 1 | line_.descramble(bit, 1) << 31;
    ++bits_read_;
    if (recent_bits_ >> 24 == 0 || recent_bits_ >> 24 == 0xff)
        last_sync_run_ = bits_read_;
    for (const preamble_format* format : {&long_preamble, &short_preamble}) {
        if (recent_bits_ >> 16 != format->delimiter)
            continue;
        // One wrong symbol before the delimiter spoils up to six bits.
        const std::bitset<16> wrong(format->sync_value ? ~recent_bits_ : recent_bits_);
        if (wrong.count() <= 6) {
            preamble_ = format;
            header_start_ = tracker_.clock();
            begin_field(field::header, header_bytes, format->header_bits_per_symbol);
        }
    }
}

void frame_reader::take_bits(unsigned bits, int count)
{
    bytes_[bits_read_ / 8] |= line_.descramble(bits, count) << bits_read_ % 8;
    bits_read_ += count;
}

bool frame_reader::read_block(const sample_store& samples)
{
    const bool is_cck = field_ == field::psdu && header_.is_cck();
    const std::size_t symbols =
        std::min(symbol_tracker::block_symbols, (field_bits_ - bits_read_) / bits_per_symbol_);
    if (!tracker_.load_block(samples, symbols, is_cck ? symbol_chips : barker_chips))
        return false;
    if (is_cck) {
        tile bits;
        const int fallbacks = tracker_.decide_cck(rule_, bits);
        for (std::size_t i = 0; i < symbols; ++i)
            take_bits(bits[i], bits_per_symbol_);
        cck_symbols_ += symbols;
        fallbacks_ += fallbacks;
        work_ += work_of(rule_, symbols, fallbacks);
    } else {
        // A header that begins within this block is longer than the rest of it.
        for (std::size_t i = 0; i < symbols; ++i) {
            const unsigned bits = tracker_.next_barker_bits(bits_per_symbol_);
            if (field_ == field::sync)
                take_sync_bit(bits);
            else
                take_bits(bits, bits_per_symbol_);
        }
    }
    tracker_.end_block();
    return true;
}

frame_reader::outcome frame_reader::read(const sample_store& samples)
{
    while (read_block(samples)) {
        const bool field_ended = bits_read_ == field_bits_;
        if (field_ == field::psdu) {
            if (field_ended || tracker_.lost_signal())
                return field_ended ? outcome::complete : outcome::cut_short;
        } else if (field_ == field::sync) {
            if (field_ended || tracker_.lost_signal() ||
                bits_read_ - last_sync_run_ >= sync_patience)
                return outcome::no_frame;
        } else if (field_ended) {
            const std::optional<header> fields = parse_header(bytes_.data());
            if (!fields)
                return outcome::bad_header;
            begin_psdu(samples, *fields);
        }
    }
    return outcome::needs_samples;
}

ieee80211b_frame frame_reader::take_frame()
{
    ieee80211b_frame frame;
    frame.fcs_ok = bits_read_ == field_bits_ && has_valid_fcs(bytes_);
    bytes_.resize(bits_read_ / 8);
    frame.psdu.swap(bytes_);
    frame.rate = header_.signal / 10.0;
    frame.preamble = preamble_->name;
    frame.snr = snr_;
    frame.frequency_offset = tracker_.frequency_offset();
    const int preamble_chips = (preamble_->sync_bits + delimiter_bits) * barker_chips;
    frame.sample = header_start_.after(tracker_.path_delay() - preamble_chips).sample();
    return frame;
}

} // namespace gr::mldecode::wifi
