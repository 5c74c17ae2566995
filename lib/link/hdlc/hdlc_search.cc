// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/hdlc/hdlc_search.h"

#include "common/error_patterns.h"
#include "common/interruption.h"

#include <cmath>
#include <limits>
#include <numeric>

namespace gr::mldecode::link {
namespace {

// Log odds against a bit's being wrong: beyond the first it is never flipped, and beyond the second
// it is not taken to have made or destroyed a delimiter.
constexpr float longest_odds = 14;
constexpr float longest_odds_in_flag = 8;
constexpr int most_spanned_delimiters = 2;
// With this evidence, two flags are as likely to hold a frame as to be chance.
constexpr double even_evidence = 7;
// The stretch on either side of a flag that shows whether the signal ends there.
constexpr int edge = 48;
constexpr float never = std::numeric_limits<float>::infinity();

} // namespace

hdlc_search::hdlc_search(const line_code& line, const frame_check& crc, const bit_track& sliced,
                         std::int64_t longest_frame, std::int64_t max_work)
    : line_(line), crc_(crc), sliced_(sliced), longest_frame_(longest_frame), max_work_(max_work),
      track_(line), trial_(line)
{
}

void hdlc_search::restart_at(std::int64_t index, float evidence)
{
    track_.restart_at(index);
    searched_until_ = index + line_.span() + 8;
    scanner_.restart_at(searched_until_, evidence);
    weak_.clear();
    magnitudes_.clear();
    openings_.clear();
}

void hdlc_search::exclude(std::int64_t first, std::int64_t end)
{
    if (is_flag_at(sliced_, first - 16) && is_flag_at(sliced_, end + 8))
        has_lone_flags_ = false;
    has_lone_flags_ |= is_excluded(first - 9, first - 7);
    excluded_.emplace_back(first, end);
}

void hdlc_search::forget_before(std::int64_t index)
{
    track_.forget_before(index);
    while (!weak_.empty() && weak_.front().index < index)
        weak_.pop_front();
    while (!excluded_.empty() && excluded_.front().second < index)
        excluded_.pop_front();
}

void hdlc_search::clear()
{
    restart_at(std::numeric_limits<std::int32_t>::min(), 0);
    excluded_.clear();
    has_lone_flags_ = false;
    history_ = {};
}

hdlc_search::weak_bits hdlc_search::weak_from(std::int64_t index) const
{
    return std::partition_point(weak_.begin(), weak_.end(),
                                [&](const weak_bit& bit) { return bit.index < index; });
}

// Whether the soft bits are clearly weaker on this side of the flag that begins at `index`.
bool hdlc_search::fades_at(std::int64_t index, int direction) const
{
    const auto place = static_cast<std::int64_t>(magnitudes_.size()) - (end() - index);
    if (place < edge)
        return false;
    const auto flag = magnitudes_.begin() + place;
    const float before = std::accumulate(flag - edge, flag, 0.0F);
    const float behind = std::accumulate(flag + 8, flag + 8 + edge, 0.0F);
    constexpr float clearly = 0.6F;
    return direction > 0 ? behind < clearly * before : before < clearly * behind;
}

hdlc_search::boundary hdlc_search::boundary_of(const segment& ended) const
{
    const std::int64_t first = ended.end;
    const bool follows_flag = ended.opened_by_flag && ended.size() <= 0;
    if (!ended.closed_by_flag)
        return {first, {}, false, follows_flag, never, never, ended.evidence};
    // Data that one error turns into a flag is about so much more common than a lone flag between
    // two frames.
    const float more_common = has_lone_flags_ ? 0.4F : 10;
    const float alone = more_common * odds_of_error(first);
    const bool leads_flag = is_flag_at(track_, first + 8) || is_flag_at(track_, first + 7);
    return {first,
            {},
            true,
            follows_flag,
            follows_flag || fades_at(first, -1) ? 0 : alone,
            leads_flag || fades_at(first, 1) ? 0 : alone,
            ended.evidence};
}

// Data is full of places where one weak bit makes a flag. A true one has another flag or the
// signal's edge beside it, unless this transmitter puts just one between its frames.
void hdlc_search::add_near_flags(std::int64_t until, std::vector<boundary>& found) const
{
    for (auto bit = weak_from(searched_until_ - 64); bit != weak_.end() && bit->index < until;
         ++bit) {
        if (bit->log_odds > longest_odds_in_flag)
            continue;
        const std::int64_t origin = bit->index - 7;
        const std::uint64_t word = track_.at(origin);
        const auto flipped_flag_at = [&](std::int64_t first) {
            const std::int64_t shift = first - bit->index;
            const std::uint64_t flips = shift < 0
                                            ? track_.taps() << -shift
                                            : track_.taps() >> std::min<std::int64_t>(shift, 63);
            return ((track_.at(first) ^ flips) & 0xFF) == 0x7E;
        };
        std::uint64_t made = flags_in(word ^ track_.taps() << 7) & ~flags_in(word);
        for (; made != 0; made &= made - 1) {
            const std::int64_t first = origin + __builtin_ctzll(made) - 7;
            if (first + 7 < searched_until_ || first + 7 >= until)
                continue;
            const bool follows_flag = flipped_flag_at(first - 8);
            // As it stands, it is one of 256 bytes that data can hold.
            const float odds = std::exp(bit->log_odds) / 256;
            const float alone = has_lone_flags_ ? 100 * odds : never;
            found.push_back({first, bit->index, true, follows_flag,
                             follows_flag || fades_at(first, -1) ? odds : alone,
                             flipped_flag_at(first + 8) || fades_at(first, 1) ? odds : alone, 0});
        }
    }
}

std::vector<rescued_frame> hdlc_search::push(const float* ratios, int count, std::int64_t& trials)
{
    constexpr std::size_t remembered = lag + 8 + edge;
    magnitudes_.erase(magnitudes_.begin(),
                      magnitudes_.end() - std::min(magnitudes_.size(), remembered));
    for (int i = 0; i < count; ++i) {
        const float log_odds = magnitudes_.emplace_back(std::fabs(ratios[i]));
        if (log_odds < longest_odds)
            weak_.push_back({end() + i, log_odds, -std::log1p(std::exp(-log_odds))});
    }
    track_.append(ratios, count);

    const std::int64_t until = end() - lag;
    float evidence = scanner_.evidence();
    std::vector<boundary> found;
    scanner_.scan(track_, until,
                  [&](const segment& ended) { found.push_back(boundary_of(ended)); });
    add_near_flags(until, found);
    searched_until_ = until;
    std::stable_sort(found.begin(), found.end(),
                     [](const boundary& a, const boundary& b) { return a.first < b.first; });

    std::vector<rescued_frame> frames;
    for (boundary& next : found) {
        evidence = next.evidence = next.flip ? evidence : next.evidence;
        if (std::optional<rescued_frame> frame =
                next.odds_against_closing < never ? close(next, trials) : std::nullopt) {
            exclude(frame->first, frame->end);
            frames.push_back(std::move(*frame));
            openings_.clear();
            scanner_.found_frame();
            next.odds_against_opening = 0;
        }
        if (next.odds_against_opening < never || !next.flip)
            openings_.push_back(next);
        constexpr std::size_t most_openings = 16;
        if (openings_.size() > most_openings)
            openings_.pop_front();
    }
    return frames;
}

// That one of the six ones is wrong in the delimiter that begins at `first`.
float hdlc_search::odds_of_error(std::int64_t first) const
{
    float odds = 0;
    for (auto bit = weak_from(first - line_.span()); bit != weak_.end() && bit->index < first + 8;
         ++bit)
        if ((track_.taps() << 7 >> (first + 7 - bit->index) & 0x7E) != 0)
            odds += std::exp(-bit->log_odds);
    return odds;
}

bool hdlc_search::is_excluded(std::int64_t first, std::int64_t end) const
{
    return std::any_of(excluded_.rbegin(), excluded_.rend(),
                       [&](const auto& span) { return span.first < end && first < span.second; });
}

std::optional<rescued_frame> hdlc_search::close(const boundary& closing, std::int64_t& trials)
{
    int spanned = 0;
    for (auto opening = openings_.rbegin(); opening != openings_.rend(); ++opening) {
        const std::int64_t size = closing.first - (opening->first + 8);
        if (size > longest_frame_ || (size > 0 && is_excluded(opening->first + 8, closing.first)))
            break;
        if (opening->odds_against_opening < never && size >= shortest_frame)
            if (std::optional<rescued_frame> frame = search(*opening, closing, trials))
                return frame;
        // A damaged flag may be a delimiter of another shape.
        if (opening->flip || (closing.flip && size < -1))
            continue;
        const bool is_in_run =
            opening->is_flag && (opening->follows_flag || size == 0 || size == -1);
        if (is_in_run || ++spanned > most_spanned_delimiters ||
            odds_of_error(opening->first) < std::exp(-longest_odds_in_flag))
            break;
    }
    return {};
}

std::optional<rescued_frame> hdlc_search::search(const boundary& opening, const boundary& closing,
                                                 std::int64_t& trials)
{
    const std::int64_t first = opening.first + 8;
    const std::int64_t end = closing.first;
    const std::int64_t origin = opening.first - line_.span();
    // Each bit of the frame without a delimiter is evidence too, which the scanner adds only later.
    const double evidence =
        std::max<double>(closing.evidence, opening.evidence + (end - first) / 126.0 - 2);
    crc_risk risk(crc_, history_,
                  std::exp(even_evidence - evidence) + opening.odds_against_opening +
                      closing.odds_against_closing);
    std::vector<doubtful_bit> doubtful;
    double log_none_wrong = 0;
    for (auto bit = weak_from(origin); bit != weak_.end() && bit->index < end + 8; ++bit) {
        if (bit->index == opening.flip || bit->index == closing.flip)
            continue;
        log_none_wrong += bit->log_right;
        doubtful.push_back({static_cast<int>(bit->index - origin), bit->log_odds, 0});
    }
    if (!risk.may_admit(std::exp(log_none_wrong)))
        return {};

    trial_.copy(track_, origin, end + 8 + 128);
    for (const boundary* each : {&opening, &closing})
        if (each->flip)
            trial_.flip_line_bit(*each->flip);
    error_patterns patterns(std::move(doubtful), max_work_);
    for (std::int64_t tried = 0; tried < max_work_; ++tried) {
        const double probability = std::exp(log_none_wrong - patterns.log_odds());
        if (!risk.may_admit(probability))
            break;
        stop_if_interrupted(++trials);
        const std::vector<int> places = patterns.places(patterns.id());
        for (const int place : places)
            trial_.flip_line_bit(origin + place);
        const bool is_well_formed = is_flag_at(trial_, opening.first) && is_flag_at(trial_, end) &&
                                    unstuff(trial_, first, end, frame_);
        const int corrected = is_well_formed ? bytes_changed(first, end) : 0;
        // With the plain hard decisions between plain flags, the CRC has failed already.
        const bool is_new =
            corrected > 0 || !is_flag_at(sliced_, opening.first) || !is_flag_at(sliced_, end);
        if (!is_well_formed || !is_new) {
            risk.pass_over(probability, is_well_formed);
        } else if (!risk.admit(probability)) {
            break;
        } else if (crc_.passes(frame_.data(), frame_.size())) {
            risk.teach(history_, true);
            return rescued_frame{frame_, first, end, corrected};
        }
        for (const int place : places)
            trial_.flip_line_bit(origin + place);
        if (!patterns.advance())
            break;
    }
    risk.teach(history_, false);
    return {};
}

// Between the trial and the plain hard decisions, in bytes of stuffed bits.
int hdlc_search::bytes_changed(std::int64_t first, std::int64_t end) const
{
    int count = 0;
    for (; first < end; first += 64) {
        std::uint64_t changes = trial_.at(first) ^ sliced_.at(first);
        changes &= ~std::uint64_t{0} >> std::max<std::int64_t>(first + 64 - end, 0);
        for (; changes != 0; changes >>= 8)
            count += (changes & 0xFF) != 0;
    }
    return count;
}

} // namespace gr::mldecode::link
