// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/false_frames.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::link {
namespace {

// Without the randomiser a frame may be all zeros, but silence and a carrier decode to that too.
bool is_idle(const format& link, const window& frame, const bytes& sent)
{
    if (sent.size() < 8 || !is_periodic(sent))
        return false;
    const int length = link.code_bits_in(frame.end_step) - link.code_bits_in(frame.block_step);
    return link.is_randomised() || frame.sync_word_strength < clear_sync_word ||
           frame.fit.count < 0.75 * length || frame.fit.correlation < 0.8 * frame.fit.magnitude;
}

// How many bytes of a sync word, or of an inverted one, are seen before this place of the block.
int sync_bytes_before(const format& link, const window& frame, int place)
{
    const bytes& sync_word = link.marker;
    const auto size = static_cast<int>(sync_word.size());
    int upright = 0;
    int inverted = 0;
    for (int i = 0; i < size; ++i) {
        if (frame.sees(place - size + i)) {
            const int difference = frame.seen(place - size + i) ^ sync_word[i];
            upright += difference == 0;
            inverted += difference == 0xFF;
        }
    }
    return std::max(upright, inverted);
}

// Whether this byte was corrected, and not just for a stray bit, which noise explains better on a
// link without a convolutional code that shows it elsewhere too.
bool is_garbled(const format& link, const window& frame, const bytes& sent, int place)
{
    const int wrong_bits = __builtin_popcount(frame.seen(place) ^ sent[place]);
    if (wrong_bits != 1 || link.code)
        return wrong_bits > 0;
    for (int other = 0; other < link.block_size; ++other)
        if (other != place && __builtin_popcount(frame.seen(other) ^ sent[other]) == 1)
            return false;
    return true;
}

// If the true block lies some bytes later, the bytes that were corrected at the front of this one
// are seen behind it; and likewise if it lies earlier. `direction` is 1 or -1.
bool lies_elsewhere(const format& link, const window& frame, const bytes& sent, int direction)
{
    constexpr int most_compared = 12;
    const int size = link.block_size;
    const auto whole_sync_word = static_cast<int>(link.marker.size());
    const int own_sync_word = sync_bytes_before(link, frame, 0);
    const bool next_follows = frame.next_strength > clear_sync_word;
    int here = 0;
    int there = 0;
    for (int distance = 1; distance <= std::min(2 * link.correctable(), size / 2); ++distance) {
        if (distance <= most_compared) {
            const int place = direction > 0 ? distance - 1 : size - distance;
            here += frame.seen(place) == sent[place];
            there += frame.seen(place + direction * size) == sent[place];
        } else if (here > there + whole_sync_word) {
            break;
        }
        const int elsewhere = there + sync_bytes_before(link, frame, direction * distance);
        if (elsewhere >= std::max(here + own_sync_word, 2))
            return true;
        // The true block need have no sync word. One byte alone matches by chance too often.
        if (here == 0 && there == distance &&
            (distance > 1 ||
             (!next_follows && is_garbled(link, frame, sent, direction > 0 ? 0 : size - 1))))
            return true;
    }
    return false;
}

// Whether the next sync word begins this many bytes behind the block, more plainly than at its end.
bool is_next_sync_word_at(const format& link, const window& frame, int distance,
                          int wrong_bytes = 1)
{
    if (wrong_bytes > 0 && frame.next_distance == distance)
        return true;
    const auto whole_sync_word = static_cast<int>(link.marker.size());
    const int end = link.block_size + whole_sync_word;
    const int seen = sync_bytes_before(link, frame, end + distance);
    return seen >= std::max(whole_sync_word - wrong_bytes, 2) &&
           seen > sync_bytes_before(link, frame, end);
}

// Whole bytes were dropped if the next sync word comes early. The block is the true one only if
// they are missing from its end, and its last bytes are then seen just before that sync word.
bool is_cut_short(const format& link, const window& frame, const bytes& sent)
{
    const int size = link.block_size;
    const auto whole_sync_word = static_cast<int>(link.marker.size());
    if (!frame.next_distance &&
        sync_bytes_before(link, frame, size + whole_sync_word) == whole_sync_word)
        return false;
    const bool may_be_chance = link.marker.size() < 4 && frame.gap != 0;
    for (int place = size - 1; place >= std::max(size - 2 * link.correctable(), 2); --place) {
        // Among bytes that are right, only a whole sync word counts: the next frame may lack a
        // part.
        const bool is_right = frame.seen(place) == sent[place];
        if ((is_right && may_be_chance) ||
            !is_next_sync_word_at(link, frame, place - size, is_right ? 0 : 1))
            continue;
        const auto has_moved_up = [&](int back) {
            return frame.seen(place - back) == sent[size - back] &&
                   frame.seen(place - back) != sent[place - back];
        };
        return !has_moved_up(1) || !has_moved_up(2);
    }
    return false;
}

// Bytes that are added or dropped near a block's start rotate it by `shift` bytes, and the decoder
// corrects those before the glitch. This counts the received bytes that the block explains only if
// it is rotated back, less those that it explains only as it is.
int bytes_for_a_glitch(const format& link, const window& frame, const bytes& sent, int shift,
                       int last_corrected)
{
    const int size = link.block_size;
    const auto is_right = [&](int place) { return int{frame.seen(place) == sent[place]}; };
    // The bytes that a rotation brings round were never received in this place.
    int count = 0;
    for (int place = 0; place < std::abs(shift); ++place)
        count -= is_right(shift > 0 ? place : size - 1 - place);
    int most = count;
    for (int place = 0; place <= last_corrected; ++place) {
        count += frame.seen(place) == sent[(place + shift + size) % size];
        count -= place < shift ? 0 : is_right(place);
        most = std::max(most, count);
    }
    // They are seen behind the block, unless they are zeros, which fill would explain as well.
    for (int place = 0; place < shift && frame.sees(size + place); ++place)
        most += sent[place] != 0 && frame.seen(size + place) == sent[place];
    // A late sync word tells more where the link's own gap is known.
    if (shift > 0 && is_next_sync_word_at(link, frame, frame.gap.value_or(0) + shift))
        most += frame.gap ? 2 : 1;
    return most;
}

bool has_glitch(const format& link, const window& frame, const bytes& sent, bool may_lie_later)
{
    // Two bytes match by chance once in 65,536 times.
    constexpr int telling = 2;
    const int gap = frame.gap.value_or(0);
    if (gap == 0 ? frame.next_strength > clear_sync_word + 1
                 : is_next_sync_word_at(link, frame, gap))
        return false;
    const int farthest = std::min(link.correctable(), link.block_size / 2);
    int last_corrected = farthest - 1;
    while (last_corrected >= 0 && frame.seen(last_corrected) == sent[last_corrected])
        --last_corrected;
    for (int shift = -farthest; shift <= (may_lie_later ? farthest : 0); ++shift)
        if (shift != 0 && bytes_for_a_glitch(link, frame, sent, shift, last_corrected) >= telling)
            return true;
    return false;
}

// Data may open with the sync word, and the block that begins behind that one is a codeword too. It
// has that sync word rotated round to its end, which true parity hardly does.
bool ends_with_sync_word(const format& link, const bytes& sent)
{
    const bytes& sync_word = link.marker;
    const int size = link.block_size;
    const auto length = static_cast<int>(sync_word.size());
    const auto begins_at = [&](int first) {
        for (int i = 0; i < length; ++i)
            if (sent[(first + i) % size] != sync_word[i])
                return false;
        return true;
    };
    // A glitch may have moved it, but a shorter one turns up by chance among so many places.
    if (length < 4)
        return (length > 2 || !link.is_randomised()) && begins_at(size - length);
    for (int first = std::max(size - link.correctable(), 1); first < size; ++first)
        if (begins_at(first))
            return true;
    return false;
}

// A block that lies later than this one ends with this one's first bytes, and those are parity,
// which hardly spells the sync word or zeros. Data may open with either.
bool is_displaced(const format& link, const window& frame, const bytes& sent)
{
    if (ends_with_sync_word(link, sent))
        return true;
    const bytes& sync_word = link.marker;
    const bool opens_with_sync_word = sent.size() >= sync_word.size() &&
                                      std::equal(sync_word.begin(), sync_word.end(), sent.begin());
    const bool opens_with_zeros = sent[0] == 0 && (sent[1] == 0 || !link.is_randomised());
    return (!opens_with_sync_word && !opens_with_zeros && lies_elsewhere(link, frame, sent, 1)) ||
           lies_elsewhere(link, frame, sent, -1) || is_cut_short(link, frame, sent) ||
           has_glitch(link, frame, sent, !opens_with_sync_word);
}

struct slip_hypothesis {
    double log_odds; // for the inverted block with a slip, against this one with none
    bool fits;       // and it explains the soft bits about as well as any path
};

slip_hypothesis weigh_early_slip(const format& link, const window& frame, const bytes& sent)
{
    constexpr int after_slip = 32;
    const int head = std::min(2 * link.correctable(), link.block_size);
    const auto code_bits_with = [&](const std::uint8_t* block) {
        bits line(frame.line.begin(), frame.line.begin() + frame.sync_word_step);
        const bits rest = link.line_bits(block, head, 0);
        line.insert(line.end(), rest.begin(), rest.end());
        bits code_bits;
        link.encode(line, code_bits);
        return code_bits;
    };
    bytes inverse(head);
    std::transform(sent.begin(), sent.begin() + head, inverse.begin(), std::bit_not<>());
    const bits ours = code_bits_with(sent.data());
    const bits slipped = code_bits_with(inverse.data());
    const auto term = [&](const bits& code_bits, int i) -> double {
        return frame.soft[i] * static_cast<float>(2 * code_bits[i] - 1);
    };

    const int first = link.code_bits_in(frame.sync_word_step + link.memory());
    const int merged = link.code_bits_in(frame.block_step + link.memory());
    const int end = static_cast<int>(ours.size()) - after_slip;
    double gain = 0;
    for (int i = first; i < merged; ++i)
        gain -= term(slipped, i) + term(ours, i);
    double best = gain;
    int slip = first;
    for (int i = first; i < end; ++i) {
        gain += 2 * term(slipped, i);
        if (gain > best) {
            best = gain;
            slip = i + 1;
        }
    }

    bits decoded;
    link.encode({frame.line.begin(), frame.line.begin() + frame.block_step + 8 * head}, decoded);
    double deficit = -best;
    for (int i = first; i < std::min(std::max(slip, merged), end) + after_slip; ++i)
        deficit += term(decoded, i) - term(ours, i);
    return {best * frame.fit.weight(), deficit <= best / 4};
}

bool is_surely_upright(const format& link, const window& frame, const bytes& sent)
{
    if (link.differential || !link.is_transparent() ||
        link.block_size != reed_solomon::full_length * link.depth)
        return true;
    // Between two upright sync words it would take a second slip, in the block's last bytes.
    return frame.next_strength > clear_sync_word && frame.seen(link.block_size - 1) == sent.back();
}

bool may_be_inverted(const format& link, const window& frame, const bytes& sent)
{
    if (is_surely_upright(link, frame, sent))
        return false;
    constexpr double decisive = 5;
    const auto [log_odds, fits] = weigh_early_slip(link, frame, sent);
    if (frame.next_strength < -clear_sync_word)
        return log_odds > -decisive;
    return log_odds > decisive && fits;
}

} // namespace

bool overlaps_next_frame(const format& link, const window& frame, const bytes& block)
{
    for (int zeros = 1; zeros <= link.correctable() && block[block.size() - zeros] == 0; ++zeros)
        if (is_next_sync_word_at(link, frame, -zeros))
            return true;
    return false;
}

bool takes_soft_bits(const format& link, const window& frame, bytes block)
{
    link.randomise(block);
    return is_periodic(block) || !is_surely_upright(link, frame, block);
}

verdict examine(const format& link, const window& frame, bytes block)
{
    link.randomise(block);
    if (is_idle(link, frame, block))
        return verdict::idle;
    if (!link.outer)
        return verdict::genuine;
    // The randomiser does not fit a shortened block that is displaced.
    const bool is_cyclic = link.outer->length() == reed_solomon::full_length;
    if ((is_cyclic || !link.is_randomised()) && is_displaced(link, frame, block))
        return verdict::displaced;
    return may_be_inverted(link, frame, block) ? verdict::slipped : verdict::genuine;
}

} // namespace gr::mldecode::link
