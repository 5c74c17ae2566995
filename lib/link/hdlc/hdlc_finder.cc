// SPDX-License-Identifier: GPL-3.0-or-later

// Slices the stream as any receiver does. Only the stretches that give no frame, and that hold a
// signal, go through the equaliser to the search.

#include "common/interruption.h"
#include "link/hdlc/frame_order.h"
#include "link/hdlc/hdlc.h"
#include "link/hdlc/hdlc_search.h"
#include "link/packets/packets.h"
#include "link/signal/agreement.h"
#include "link/signal/soft_store.h"
#include "soft/equaliser.h"
#include "soft/scaling.h"

#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace gr::mldecode::link {
namespace {

// All work is done when a multiple of `step` soft bits has come, so the cuts do not matter. The
// equaliser gives `hop` ratios at a time, and sees `context` more on either side. These and the
// search's lag add up to the 1,024 soft bits within which a frame comes out.
constexpr int step = 128;
constexpr int hop = 512;
constexpr int context = 256;
// The search sees so much around a stretch, for the flags and the descrambler.
constexpr int margin = 96;
// Stretches with just a flag between them are one.
constexpr int widest_bridge = 24;

// Of segment::evidence. Below the first, a frame that passes may be noise. From the second on, a
// segment that fails is a lost frame; random bits reach that once in a million.
constexpr float faint_evidence = 4;
constexpr float clear_evidence = 11;

constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

// Bits that have given no frame.
struct stretch {
    std::int64_t first, end;
    float evidence_before;
};

class hdlc_finder final : public frame_finder
{
public:
    hdlc_finder(const link_description& link, const crc_code& crc, const link_options& options)
        : crc_(crc), most_bytes_(link.frame_size + crc_.size()),
          most_bits_(8L * most_bytes_ * 6 / 5 + 1), searches_(options.max_work > 0),
          low_bit_first_(link.low_bit_first), sliced_(line_code(link)),
          search_(line_code(link), crc_, sliced_, most_bits_, options.max_work)
    {
        if (!link.headers.empty())
            blocks_ = make_packet_finder(link, options);
        search_.clear();
    }

    void push(soft_pointer soft, std::size_t count, findings& found) override
    {
        blocks_found_.is_searching = found.is_searching;
        for (std::size_t done = 0; done < count;) {
            const std::size_t size =
                std::min<std::size_t>(step - store_.end() % step, count - done);
            store_.append(soft + done, size);
            if (blocks_)
                blocks_->push(soft + done, size, blocks_found_);
            if (store_.end() % step == 0)
                advance(blocks_ ? blocks_->settled_until() : never, found);
            done += size;
        }
    }

    void finish(findings& found) override
    {
        if (blocks_)
            blocks_->finish(blocks_found_);
        // Erased bits bring the last frame through the search.
        const std::array<std::int8_t, step> erased{};
        const std::int64_t end = store_.end();
        while (store_.end() < end + hop + context + margin + step) {
            store_.append(erased.data(), step - store_.end() % step);
            note_failure(scanner_.open(), std::min(end, sliced_.end()), scanner_.evidence());
            advance(never, found);
        }
        order_.release(never, never, found);
        order_ = {};
        store_.restart_at(0);
        sliced_.restart_at(0);
        scanner_ = {};
        search_.clear();
        failed_.clear();
        examined_until_ = claimed_until_ = 0;
    }

private:
    // Nothing from `blocks_settled` on may be searched or given out yet.
    void advance(std::int64_t blocks_settled, findings& found)
    {
        stop_if_interrupted();
        take_blocks(found);
        sliced_.append(store_.held().at(sliced_.end()), step);
        // A frame's judgement may ask for the flag behind its own.
        const std::int64_t until = sliced_.end() - 8;
        float evidence = scanner_.evidence();
        scanner_.scan(sliced_, until, [&](const segment& ended) {
            slice(ended, evidence, found);
            evidence = scanner_.evidence();
        });
        // Silence is a run of ones, which is a delimiter that may never end.
        if ((sliced_.at(until - 16) & 0xFFFF) == 0xFFFF && until - scanner_.open() <= most_bits_)
            note_failure(scanner_.open(), until, evidence);

        const std::int64_t searched = search(blocks_settled, found);
        constexpr int longest_wait = 4096;
        const std::int64_t settled = std::min({searched, blocks_settled, until});
        order_.release(settled, failed_.empty() ? settled - hop : settled - longest_wait, found);
        const std::int64_t needed = std::min(settled, until - most_bits_) - 2 * hop - longest_wait;
        store_.forget_before(needed);
        sliced_.forget_before(needed);
        search_.forget_before(needed);
    }

    agreement level_of(std::int64_t first, std::int64_t end)
    {
        store_.read({first}, 0, static_cast<int>(end - first), soft_);
        ones_.resize(soft_.size(), 1);
        return kernels::agree(soft_.data(), ones_.data(), soft_.size());
    }

    // Of the soft bits that level_of() has just read. An offset or an uneven gain hides a signal's
    // two levels as well, but seldom leaves just the share of weak soft bits that noise has, a
    // ninth.
    bool looks_like_noise(const agreement& level)
    {
        constexpr double deviations = 3;
        if (level.shows_two_levels() ||
            level.correlation * level.correlation > deviations * deviations * level.energy)
            return false;
        for (float& value : soft_)
            value = std::fabs(value);
        const auto middle = soft_.begin() + static_cast<std::ptrdiff_t>(soft_.size() / 2);
        std::nth_element(soft_.begin(), middle, soft_.end());
        const std::size_t weak =
            std::count_if(soft_.begin(), middle, [&](float value) { return value < *middle / 5; });
        return 25 * weak >= soft_.size() && 5 * weak <= soft_.size();
    }

    static double esn0_of(const agreement& level)
    {
        return 10 * std::log10(level.blind_signal_to_noise());
    }

    void deliver(link_frame frame, std::int64_t end, findings& found)
    {
        if (frame.data.size() > most_bytes_) {
            ++found.too_long;
            frame = failed_frame({}, frame.position, frame.esn0);
        }
        frame.position = std::max<std::int64_t>(frame.position, 0);
        order_.add(std::move(frame), end);
    }

    void slice(const segment& ended, float evidence_before, findings& found)
    {
        if (ended.first < claimed_until_)
            return note_failure(claimed_until_, ended.next(), evidence_before);
        if (ended.size() > most_bits_) {
            if (ended.opened_by_flag && ended.closed_by_flag) {
                ++found.too_long;
                const double esn0 = esn0_of(level_of(ended.end - most_bits_, ended.end));
                order_.add(failed_frame({}, ended.first - 8, esn0), ended.next());
            }
            return;
        }
        if (ended.size() <= 0 && ended.closed_by_flag)
            return;
        const bool is_well_formed = ended.closed_by_flag && ended.size() >= 8 + 8 * crc_.size() &&
                                    unstuff(sliced_, ended.first, ended.end, frame_);
        found.trials += is_well_formed;
        if (is_well_formed && crc_.passes(frame_.data(), frame_.size())) {
            const agreement level = level_of(ended.first - 8, ended.next());
            // A slicer makes a frame of noise once in 3e8 soft bits. A true one has more to show.
            if (ended.evidence >= faint_evidence || is_flag_at(sliced_, ended.next()) ||
                !looks_like_noise(level)) {
                scanner_.found_frame();
                search_.exclude(ended.first, ended.end);
                return deliver({frame_, ended.first - 8, 0, esn0_of(level), false, true},
                               ended.next(), found);
            }
        }
        note_failure(ended.first, ended.next(), evidence_before);
        if (ended.size() >= hdlc_search::shortest_frame && ended.evidence >= clear_evidence)
            note_loss(ended);
        was_well_formed_ = is_well_formed;
    }

    void note_failure(std::int64_t first, std::int64_t end, float evidence_before)
    {
        if (!searches_ || end <= first)
            return;
        if (!failed_.empty() && first - failed_.back().end <= widest_bridge)
            failed_.back().end = std::max(end, failed_.back().end);
        else
            failed_.push_back({first, end, evidence_before});
    }

    // Errors can break a frame into pieces, which count as one.
    void note_loss(const segment& ended)
    {
        const agreement level = level_of(ended.first, ended.end);
        // A tone is free of delimiters too, but changes its sign at every bit or at none.
        const double changes =
            std::inner_product(soft_.begin() + 1, soft_.end(), soft_.begin(), 0, std::plus<>(),
                               [](float a, float b) { return a * b < 0; });
        constexpr double weakest = 2; // dB
        if (esn0_of(level) < weakest ||
            std::fabs(changes / static_cast<double>(ended.size()) - 0.5) > 0.4)
            return;
        std::int64_t first = ended.first;
        if (const frame_order::entry* const before = order_.latest_loss()) {
            const std::int64_t gap = ended.first - before->end;
            const bool are_parted = gap == 0 ? was_well_formed_
                                             : gap > hop || is_flag_at(sliced_, before->end) ||
                                                   is_flag_at(sliced_, ended.first - 16);
            if (!are_parted && ended.end - before->frame.position <= most_bits_)
                first = before->frame.position + 8;
        }
        unstuff(sliced_, first, ended.end, frame_);
        order_.add(failed_frame(frame_, first - 8, esn0_of(level)), ended.next());
    }

    // Returns the soft bit up to which no more frames can be rescued.
    std::int64_t search(std::int64_t limit, findings& found)
    {
        while (!failed_.empty()) {
            const stretch next = failed_.front();
            const bool is_due = next.end - next.first >= hdlc_search::shortest_frame &&
                                examined_until_ < next.end + margin;
            const bool may_grow = failed_.size() == 1 &&
                                  scanner_.open() - next.end <= widest_bridge &&
                                  sliced_.end() - scanner_.open() <= most_bits_ + step;
            if (!is_due && may_grow)
                return std::max(next.first, std::min(examined_until_, next.end));
            if (!is_due) {
                failed_.pop_front();
                continue;
            }
            const std::int64_t first = std::max(examined_until_, next.first - margin);
            if (first + hop + context > sliced_.end() || first + margin >= limit)
                return std::max(next.first, examined_until_ - hdlc_search::lag);
            examine(first, next, found);
        }
        return never;
    }

    void examine(std::int64_t first, const stretch& failed, findings& found)
    {
        stop_if_interrupted();
        const std::int64_t origin = first - context;
        soft_.resize(hop + 2 * context);
        store_.copy({origin}, 0, hop + 2 * context, soft_.data());
        // Clipping by the local level would flatten a burst's edge, and the equaliser has its own.
        constexpr float limit = 1e4F;
        const float gain = measure_level(soft_.data(), soft_.size()).gain_to(1);
        scale_soft_bits(soft_.data(), soft_.size(), {gain, 1 / limit, limit, limit}, soft_.data());
        equaliser_.load(soft_.data(), hop + 2 * context);
        const bool goes_on = search_.end() == first;
        // The search lags, so a signal that ends just before this hop needs it too.
        const int earliest = goes_on ? 0 : context / 2;
        const auto within = [&](std::int64_t index) {
            return static_cast<int>(
                std::clamp<std::int64_t>(index - origin, earliest, context + hop));
        };
        const bool ends_soon = goes_on && failed.end < first + context / 2;
        if ((!ends_soon && !holds_signal(within(failed.first), within(failed.end))) ||
            !found.may_search()) {
            examined_until_ = std::min(first + hop, failed.end + margin);
            return;
        }
        ratios_.resize(soft_.size());
        equaliser_.equalise(ratios_.data());
        // A frame may have begun late in a hop that was taken for noise.
        const int skipped = goes_on ? context : 0;
        if (!goes_on)
            search_.restart_at(origin, failed.first >= origin ? failed.evidence_before : 0);
        examined_until_ = first + hop;
        for (rescued_frame& frame :
             search_.push(&ratios_[skipped], context + hop - skipped, found.trials)) {
            const double esn0 = esn0_of(level_of(frame.first, frame.end));
            deliver({std::move(frame.data), frame.first - 8, frame.corrected, esn0, true, true},
                    frame.end + 8, found);
        }
    }

    // Whether two pieces on end look like a signal, among the equaliser's soft bits [first, end).
    bool holds_signal(int first, int end) const
    {
        constexpr int piece = equaliser::piece_size;
        // Noise passes about one hop in 25.
        constexpr float likely = 0.55F;
        first = (first + piece / 2) / piece * piece;
        do {
            if (equaliser_.presence(first, first + 2 * piece) > likely)
                return true;
            first += piece;
        } while (first + 2 * piece <= end);
        return false;
    }

    // An FX.25 block's frame takes the place of all that was found in its bits.
    void take_blocks(findings& found)
    {
        found.searches_cut += std::exchange(blocks_found_.searches_cut, 0);
        found.trials += std::exchange(blocks_found_.trials, 0);
        const std::vector<std::int64_t> ends = std::exchange(blocks_found_.ends, {});
        auto end = ends.begin();
        for (link_frame& block : std::exchange(blocks_found_.frames, {})) {
            if (block.failed)
                continue;
            const std::int64_t block_end = *end++;
            if (!unstuff_block(block.data, low_bit_first_, frame_) ||
                frame_.size() <= static_cast<std::size_t>(crc_.size()) ||
                !crc_.passes(frame_.data(), frame_.size()))
                continue;
            claimed_until_ = block_end;
            while (!failed_.empty() && failed_.back().first >= block.position)
                failed_.pop_back();
            if (!failed_.empty())
                failed_.back().end = std::min(failed_.back().end, block.position);
            search_.exclude(block.position, block_end);
            block.data = frame_;
            // Behind a damaged tag, the slicer's frame does not wait for the block.
            if (!order_.has_given_after(block.position))
                deliver(std::move(block), block_end, found);
        }
    }

    frame_check crc_;
    std::size_t most_bytes_;
    std::int64_t most_bits_;
    bool searches_, low_bit_first_;

    soft_store store_;
    bit_track sliced_;
    segment_scanner scanner_;
    bool was_well_formed_ = false; // the latest segment that failed
    std::deque<stretch> failed_;
    std::int64_t examined_until_ = 0;
    equaliser equaliser_;
    hdlc_search search_;
    std::unique_ptr<packet_finder> blocks_;
    findings blocks_found_;
    std::int64_t claimed_until_ = 0; // by a block
    frame_order order_;

    std::vector<float> soft_, ratios_;
    bits ones_;
    bytes frame_;
};

} // namespace

std::unique_ptr<frame_finder> make_hdlc_finder(const link_description& link,
                                               const link_options& options)
{
    // NOLINTNEXTLINE(bugprone-unchecked-optional-access): framing_of() demands one
    return std::make_unique<hdlc_finder>(link, link.crc.value(), options);
}

} // namespace gr::mldecode::link
