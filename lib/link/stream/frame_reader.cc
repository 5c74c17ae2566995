// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/frame_reader.h"

#include "link/stream/slip.h"

namespace gr::mldecode::link {

frame_reader::frame_reader(const format& link) : link_(link), decoder_(link) {}

reading frame_reader::verified(const window& frame, std::optional<bytes> block) const
{
    if (!block || !link_.passes_crc(*block))
        return {};
    const verdict found = examine(link_, frame, *block);
    const int corrected = bytes_apart(frame.block(link_), *block);
    const bool overlaps = overlaps_next_frame(link_, frame, *block);
    return {found, std::move(*block), corrected, overlaps};
}

reading frame_reader::checked(window& frame, bool is_there)
{
    bytes block = frame.block(link_);
    if (link_.outer && !correct_every_word(link_, block, is_there ? 1 : risk_of_a_plain_try))
        return {};
    reading result = verified(frame, std::move(block));
    if (link_.outer || is_there || !result.is_verified())
        return result;
    frame.pin_sync_words(link_);
    return bears_out_crc(link_, frame, decoder_) ? result : reading{};
}

reading frame_reader::read_quickly(window& frame, const soft_store& store)
{
    // This try must add nothing to speak of to the risk of those that follow, which a CRC would.
    constexpr double risk = 1e-12;
    if (!link_.outer)
        return {};
    frame.decode_unconditioned(link_, store, decoder_);
    bytes block = frame.block(link_);
    if (!correct_every_word(link_, block, risk))
        return {};
    if (takes_soft_bits(link_, frame, block))
        frame.measure_fit(link_, store, decoder_);
    else
        frame.sample_fit(link_, store);
    return verified(frame, std::move(block));
}

reading frame_reader::read_plainly(window& frame, const soft_store& store, bool is_there)
{
    frame.read(link_, store);
    frame.decode(link_, decoder_);
    return checked(frame, is_there);
}

reading frame_reader::read_again(window& frame, const soft_store& store)
{
    // Wrong decisions hide part of an offset, so it takes a few rounds to find all of it.
    constexpr int most_rounds = 3;
    bool was_read_as_it_came = frame.where.offset == 0;
    reading result = checked(frame, true);
    for (int round = 0; round < most_rounds && result.has_failed(); ++round) {
        const float offset = frame.offset(link_, store);
        if (offset == frame.where.offset)
            break;
        frame.where.offset = offset;
        was_read_as_it_came |= offset == 0;
        result = read_plainly(frame, store, true);
    }
    if (!result.has_failed())
        return result;

    window plain = frame;
    plain.where.offset = 0;
    reading other = was_read_as_it_came ? reading{} : read_plainly(plain, store, true);
    if (other.has_failed() && link_.code) {
        plain.decode_hard_decisions(link_, decoder_);
        other = checked(plain, true);
    }
    if (!other.is_verified())
        return result;
    frame = std::move(plain);
    return other;
}

reading frame_reader::rescue(window& frame, std::int64_t max_work)
{
    trial_budget budget(link_, max_work);
    const std::int64_t trials = budget.left;
    std::optional<window> corrected = undo_slip(link_, frame, decoder_, budget);
    window& best = corrected ? *corrected : frame;
    best.pin_sync_words(link_);
    reading result = verified(best, search_block(link_, best, decoder_, budget));
    result.trials = trials - budget.left;
    return result;
}

} // namespace gr::mldecode::link
