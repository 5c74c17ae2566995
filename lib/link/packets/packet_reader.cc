// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/packets/packet_reader.h"

#include "link/packets/false_packets.h"
#include "link/signal/description.h"

#include <cmath>
#include <numeric>

namespace gr::mldecode::link {
namespace {

// Below this logarithm of the chance of a false marker, a block that holds a signal is searched.
constexpr double marker_worth_a_search = -9;
// Below this one, a packet is there whatever its block looks like.
constexpr double certain_marker = -21;
// As condition() makes an infinite soft bit.
constexpr float certain = 4;

} // namespace

packet_reader::packet_reader(link_description link, std::int64_t max_work)
    : link_(std::move(link)), layout_(link_), line_(link_), headers_(headers_of(link_)),
      max_work_(max_work), coded_(inner_code{link_.code}), uncoded_(inner_code{})
{
    check_formats(link_);
}

const block_format& packet_reader::format_of(int header)
{
    const link_header& chosen = headers_[header];
    const std::tuple key{chosen.frame_size, chosen.parity, chosen.coded, chosen.randomized};
    return formats_.try_emplace(key, link_, chosen).first->second;
}

void packet_reader::load(const soft_store& store, const attempt& now, float offset)
{
    const block_format& format = now.format;
    placement where = now.seen.marker.where;
    where.offset = offset;
    const int length = layout_.length(format);
    const bits header = bits_of(now.header.bits, static_cast<int>(now.seen.ratios.size()));
    frame_.data_before.clear();
    if (layout_.is_direct(format)) {
        // The preamble helps to train the equaliser.
        store.read(where, -reach_before, reach_before + length + reach_after, frame_.soft);
        frame_.block_step = reach_before + layout_.lead();
        frame_.end_step = reach_before + length;
        frame_.known.assign(frame_.soft.size(), unknown_bit);
        frame_.data_before = layout_.marker();
        if (!link_.header_in_frame)
            frame_.data_before.insert(frame_.data_before.end(), header.begin(), header.end());
        return;
    }

    store.read(where, -line_.span(), line_.span() + length, soft_);
    data_.resize(length);
    line_.decode(&soft_[line_.span()], length, data_.data());
    // Certain zeros before the block, and behind its tail, make it a piece of a stream.
    constexpr int settling = 32;
    const int lead = (settling + format.period() - 1) / format.period() * format.period();
    const bool is_terminated = layout_.tail(format) >= format.memory();
    const int steps = lead + layout_.steps(format) + settling;
    frame_.block_step = lead;
    frame_.end_step = lead + 8 * format.block_size;
    frame_.known.assign(steps, 0);
    bits zeros;
    format.encode(frame_.known, zeros);
    std::fill_n(frame_.known.begin() + lead, 8 * format.block_size, unknown_bit);
    frame_.soft.resize(zeros.size());
    std::transform(zeros.begin(), zeros.end(), frame_.soft.begin(),
                   [](std::uint8_t bit) { return bit ? certain : -certain; });
    auto next = frame_.soft.begin() + format.code_bits_in(lead);
    for (int bit = 0, count = layout_.code_bits(format); bit < count; ++bit)
        *next++ = data_[layout_.code_place(bit)];
    if (!is_terminated)
        std::fill(next, frame_.soft.end(), 0.0F);
}

// The mean of the packet's soft bits if it stands clear of zero, and otherwise zero.
float packet_reader::clear_offset(const soft_store& store, const attempt& now)
{
    constexpr double deviations = 3;
    soft_.resize(layout_.length(now.format));
    store.copy({now.seen.marker.where.start}, 0, static_cast<int>(soft_.size()), soft_.data());
    const float gain = condition(soft_.data(), soft_.size());
    const bits ones(soft_.size(), 1);
    const agreement sums = kernels::agree(soft_.data(), ones.data(), soft_.size());
    const bool is_clear =
        sums.correlation * sums.correlation > deviations * deviations * sums.energy;
    return is_clear ? static_cast<float>(sums.correlation / sums.count) / gain : 0;
}

// A false marker before silence or a carrier gives a constant word, which Reed-Solomon passes.
bool packet_reader::is_idle(const attempt& now, const bytes& sent) const
{
    if (sent.size() < 8 || !is_periodic(sent))
        return false;
    const int length = now.format.code_bits_in(frame_.end_step - frame_.block_step);
    if (now.format.is_randomised() || now.seen.log_chance > marker_worth_a_search ||
        frame_.fit.count < 0.75 * length || frame_.fit.correlation < 0.8 * frame_.fit.magnitude)
        return true;
    // Behind a scrambler, true constant data still changes at every second line bit.
    const auto first = frame_.line.begin() + frame_.block_step;
    const int steps = frame_.end_step - frame_.block_step;
    const int changes =
        std::inner_product(first, first + steps, first - 1, 0, std::plus<>(), std::bit_xor<>());
    return now.format.line_coding.span() > 1 && changes < steps / 4;
}

// A shortened word stays a codeword when zeros are put behind it or taken off. So Reed-Solomon
// cannot tell a wrong length there, and only the header and the soft bits can.
bool packet_reader::may_have_other_length(const attempt& now, const bytes& block,
                                          bool is_doubted) const
{
    constexpr double decisive = 14;
    const block_format& format = now.format;
    if (!format.outer || format.crc || link_.hdlc || link_.ethertype)
        return false;
    const auto last =
        std::find_if(block.rbegin(), block.rend(), [](int byte) { return byte != 0; });
    const bytes decoded = frame_.block(format);
    const bool made_zeros = !std::equal(block.rbegin(), last, decoded.rbegin());
    const auto zeros = static_cast<int>(last - block.rbegin());

    // All lengths fit a word of zeros, and the likeliest header is all that anyone has.
    if (last == block.rend())
        return is_doubted || &now.header != &headers_[now.seen.headers[0]];

    // The equaliser or the search can be surer of a header than it should be.
    if (zeros > 0 && is_doubted && (made_zeros || !now.is_first_choice))
        return !link_.headers.empty();

    // The log odds against a further byte of zeros.
    double against_longer = decisive;
    if (is_doubted && layout_.is_direct(format) && format.depth == 1) {
        std::array<float, 8> next{};
        line_.decode(&frame_.soft[frame_.end_step], next.size(), next.data());
        const std::size_t period = link_.randomizer.size();
        const int sent = format.is_randomised() ? link_.randomizer[block.size() % period] : 0;
        against_longer = 0;
        for (int bit = 0; bit < 8; ++bit)
            if ((next[bit] > 0) != ((sent & format.mask_of(bit)) != 0))
                against_longer += 2 * frame_.fit.weight() * std::fabs(next[bit]);
    }
    if (!made_zeros && against_longer >= decisive)
        return false;

    const double own = now.seen.log_likelihood(now.header);
    return std::any_of(headers_.begin(), headers_.end(), [&](const link_header& other) {
        const int added = other.frame_size - now.header.frame_size;
        if (std::tie(other.parity, other.coded, other.randomized) !=
                std::tie(now.header.parity, now.header.coded, now.header.randomized) ||
            added == 0 || added > 1 || added < -zeros)
            return false;
        const double against = own - now.seen.log_likelihood(other);
        return added < 0 ? made_zeros && against < decisive
                         : is_doubted && against + against_longer < decisive;
    });
}

bool packet_reader::is_genuine(const attempt& now, const bytes& block, bool was_searched) const
{
    if (!now.format.passes_crc(block))
        return false;
    bytes sent = block;
    now.format.randomise(sent);
    if (link_.header_in_frame) {
        bits line;
        append_bits(sent.data(), sent.size(), line, now.format.low_bit_first);
        if (!begins_with(line, bits_of(now.header.bits, link_.header_bits)))
            return false;
    }
    bytes received = frame_.block(now.format);
    now.format.randomise(received);
    return !is_idle(now, sent) && (link_.hdlc || !shows_early_glitch(now.format, received, sent)) &&
           !may_have_other_length(now, block, was_searched || !now.is_first_choice);
}

// Where a packet is there, a word that passes the check is taken, as any receiver takes it.
// Elsewhere noise gets many tries, so a weak check needs the soft bits to bear it out.
std::optional<bytes> packet_reader::read_plainly(const attempt& now)
{
    const block_format& format = now.format;
    const bool is_there =
        now.is_first_choice && (now.seen.marker.is_sliced || now.seen.is_convincing);
    bytes block = frame_.block(format);
    if (format.outer && !correct_every_word(format, block, is_there ? 1 : risk_of_a_plain_try))
        return {};
    if (!is_genuine(now, block, false) ||
        (!format.outer && format.crc && !is_there && !bears_out_crc(format, frame_, now.decoder)))
        return {};
    return block;
}

// Zeros fill up an envelope. Where the decoded bytes bear that out, the search takes them as known.
void packet_reader::pin_padding(const block_format& format)
{
    const int end = format.frame_size - (format.crc ? format.crc->size() : 0);
    if (!link_.ethertype || !format.code || end <= envelope_size)
        return;
    const bytes decoded = frame_.block(format);
    // Some satellites put a signature behind the data. The zeros have errors among them.
    int first = end;
    for (int place = end - 1, score = 0, best = 0;
         place >= envelope_size + enveloped_length(decoded); --place) {
        score += decoded[place] == 0 ? 2 : -3;
        first = score > best ? place : first;
        best = std::max(best, score);
    }
    bytes sent(decoded.size());
    format.randomise(sent);
    bits padding;
    append_bits(sent.data() + first, end - first, padding, format.low_bit_first);
    std::copy(padding.begin(), padding.end(),
              frame_.known.begin() + frame_.block_step + 8L * first);
}

double packet_reader::esn0(const attempt& now) const
{
    const agreement& fit = frame_.fit;
    return 10 * std::log10(now.format.code ? fit.signal_to_noise() : fit.blind_signal_to_noise());
}

std::optional<link_frame> packet_reader::read(const soft_store& store, const sighting& seen,
                                              int header, findings& found)
{
    const block_format& format = format_of(header);
    const bool is_likeliest = header == seen.headers[0];
    const attempt now{seen, headers_[header], format, seen.is_plain(header),
                      format.code ? coded_ : uncoded_};
    const auto read_with = [&](float offset) {
        found.trials += format.depth;
        load(store, now, offset);
        frame_.decode(now.decoder);
        return read_plainly(now);
    };
    const auto holds_signal = [&] {
        return now.decoder.holds_signal(frame_.soft, frame_.fit, frame_.block_step,
                                        frame_.end_step);
    };

    // A packet is read as it came and, if its mean stands clear of zero, without that.
    const bool has_offset = seen.marker.where.offset != 0;
    const float first_offset = has_offset ? clear_offset(store, now) : 0;
    std::optional<bytes> block = read_with(first_offset);
    if (!format.has_check()) {
        // The marker and the header are all the evidence that there is.
        const bool is_sure = seen.headers.size() == 1 && seen.is_convincing;
        if (!block || !is_sure || !holds_signal())
            return {};
    }
    const float other_offset = block || has_offset ? 0 : clear_offset(store, now);
    if (!block && other_offset != first_offset) {
        received_block before = frame_;
        block = read_with(other_offset);
        if (!block && before.fit.signal_to_noise() > frame_.fit.signal_to_noise())
            frame_ = std::move(before);
    }
    if (!block && format.code && seen.marker.is_sliced) {
        received_block before = frame_;
        frame_.decode_hard_decisions(now.decoder);
        block = read_plainly(now);
        if (!block)
            frame_ = std::move(before);
    }

    bool rescued = !now.is_first_choice;
    const bool is_certain = seen.log_chance < certain_marker;
    const bool is_promising =
        !block &&
        (is_certain ||
         ((seen.marker.is_sliced || seen.log_chance < marker_worth_a_search) && holds_signal()));
    // A CRC is too weak to bear out a doubtful marker or header as well.
    const bool is_sure = is_promising && is_likeliest && seen.is_convincing;
    if ((format.outer ? is_promising : is_sure) && max_work_ > 0 &&
        searches_.grants(seen.marker.where.start, layout_.length(format)) && found.may_search()) {
        trial_budget budget(format, is_likeliest ? max_work_ : (max_work_ + 3) / 4);
        budget.history = &history_;
        found.trials += budget.left;
        pin_padding(format);
        block = search_block(format, frame_, now.decoder, budget);
        found.trials -= budget.left;
        rescued = true;
        if (block && !is_genuine(now, *block, true))
            block.reset();
    }

    if (!block && !is_sure)
        return {};
    const std::int64_t position = seen.marker.where.start;
    const bytes decoded = frame_.block(format);
    return with_data_size(block ? link_frame{*block, position, bytes_apart(*block, decoded),
                                             esn0(now), rescued, format.has_check()}
                                : failed_frame(decoded, position, esn0(now)),
                          format.frame_size);
}

} // namespace gr::mldecode::link
