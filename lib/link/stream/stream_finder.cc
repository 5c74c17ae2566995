// SPDX-License-Identifier: GPL-3.0-or-later

// Walks through the stream, and tries each place where a sync word is seen or a frame is due.

#include "common/interruption.h"
#include "link/search/block_search.h"
#include "link/stream/frame_queue.h"
#include "link/stream/stream.h"
#include "link/stream/sync_word_search.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace gr::mldecode::link {
namespace {

// Limits on sync_word_search::doubt. Within the first, a place gets the plain decoders. Within the
// second, a sync word needs no other proof that a frame is there. Neither is derived: the weak
// signals of tests/link/test_deframer.py and the row "CCSDS deframer, noise" would show them wrong.
constexpr double worth_a_try = 0.55;
constexpr double beyond_doubt = 0.15;
// Once locked, the flywheel keeps the frame timing through this many missed frames.
constexpr int most_missed_frames = 1000;

// In bytes. A window reaches a sync word of 4 bytes behind such a gap.
constexpr int longest_gap = window::bytes_before - 4;

// Where a stream stands.
struct progress {
    explicit progress(const format& link) : store(link, link.code_order) {}

    soft_store store;
    std::int64_t scanned_until = 0;
    std::int64_t claimed_until = 0;
    std::deque<placement> candidates;
    std::optional<placement> due; // where the flywheel expects the next frame
    int missed = 0;
    std::optional<std::int64_t> latest_end; // of a frame that was found
    bool is_weak = false;                   // the latest frame failed
    // Sync words that overlap get two searches for each frame's length.
    search_allowance searches{2};
};

class stream_finder final : public frame_finder
{
public:
    stream_finder(const link_description& link, const link_options& options)
        : link_(link), searches_(options.max_work > 0), sync_words_(link_), reader_(link_),
          queue_(link_, options), reach_before_(window::reach_before(link_)),
          reach_after_(window::reach_after(link_)), stream_(link_)
    {
    }

    void push(soft_pointer soft, std::size_t count, findings& found) override
    {
        constexpr std::int64_t piece = 1 << 13;
        stream_.store.feed(
            soft, count, piece, [&] { advance(false, found); },
            [&] { return horizon() - reach_before_; });
        queue_.take(horizon() - link_.widest_shift, found);
    }

    void finish(findings& found) override
    {
        advance(true, found);
        queue_.take(std::numeric_limits<std::int64_t>::max(), found);
        queue_.restart();
        stream_ = progress(link_);
    }

    std::vector<std::string> warnings() const override { return queue_.warnings(); }

private:
    // The first start that may still be tried.
    std::int64_t horizon() const
    {
        std::int64_t first = stream_.scanned_until;
        if (!stream_.candidates.empty())
            first = std::min(first, stream_.candidates.front().start);
        return stream_.due ? std::min(first, stream_.due->start) : first;
    }

    void advance(bool has_ended, findings& found)
    {
        const soft_store& store = stream_.store;
        for (std::int64_t next = horizon(); next < store.end(); next = horizon()) {
            stop_if_interrupted();
            const bool must_scan = next == stream_.scanned_until;
            if (!has_ended && next + (must_scan ? sync_words_.reach() : reach_after_) > store.end())
                return;
            if (must_scan) {
                sync_words_.scan(store, next, stream_.candidates);
                stream_.scanned_until += sync_word_search::span;
            } else if (stream_.due && stream_.due->start == next) {
                try_flywheel(*stream_.due, found);
            } else {
                const placement where = stream_.candidates.front();
                stream_.candidates.pop_front();
                try_sync_word(where, found);
            }
        }
    }

    void try_flywheel(placement where, findings& found)
    {
        placement next = where.after(link_.frame_steps(), link_);
        stream_.due = next;
        if (++stream_.missed > most_missed_frames)
            stream_.due.reset();
        frame_.sync_word_strength = sync_words_.settle(stream_.store, where);
        frame_.next_strength = sync_words_.settle(stream_.store, next);
        // A sync word that is clearly there in another phase ambiguity has its own turn.
        for (const placement& other : stream_.candidates)
            if (std::abs(other.start - where.start) <= link_.widest_shift + 1 &&
                sync_words_.strength(stream_.store, other) > frame_.sync_word_strength + 1)
                return;
        // Only a sync word tells the polarity.
        if (frame_.sync_word_strength < faint_sync_word && frame_.next_strength < clear_sync_word)
            return;
        const bool is_certain = frame_.sync_word_strength > clear_sync_word;
        // Without a check, the sync words are all the evidence that there is.
        const bool is_in_step = is_certain && stream_.missed == 1;
        if (!link_.has_check() && !is_in_step &&
            frame_.sync_word_strength + frame_.next_strength < 2 * clear_sync_word)
            return;
        if (!try_frame(where, is_certain, false, found))
            return;
        auto& candidates = stream_.candidates;
        const auto is_the_same = [&](const placement& other) {
            return other.start == where.start && other.shift == where.shift &&
                   other.phase == where.phase;
        };
        candidates.erase(std::remove_if(candidates.begin(), candidates.end(), is_the_same),
                         candidates.end());
    }

    void try_sync_word(placement where, findings& found)
    {
        const soft_store& store = stream_.store;
        const bool is_sliced = sync_words_.is_sliced(store, where);
        where.offset = sync_words_.offset(store, where);
        // Among many erasures the scan overrates a place, and any sync word fits the trellis.
        if (!is_sliced && where.offset == 0 &&
            std::fabs(sync_words_.strength(store, where)) < faint_sync_word)
            return;
        double doubt = sync_words_.doubt(store, where);
        if (doubt > worth_a_try && where.offset != 0) {
            where.offset = 0;
            doubt = sync_words_.doubt(store, where);
        }
        if (doubt > worth_a_try && !is_sliced)
            return;
        placement next = where.after(link_.frame_steps(), link_);
        frame_.sync_word_strength = sync_words_.strength(store, where);
        frame_.next_strength = sync_words_.settle(store, next);
        const bool has_successor = std::fabs(frame_.next_strength) > clear_sync_word + 1;
        if (!link_.has_check() && !has_successor && doubt >= beyond_doubt)
            return;
        try_frame(where, has_successor || (!link_.code && doubt < beyond_doubt), is_sliced, found);
    }

    // None if no frame is there. One that fails is there if that `is_certain`, or if it is coded. A
    // sync word that `is_sliced` gets the same tries, but is too common in noise to count as a
    // loss.
    std::optional<reading> read(bool is_certain, bool is_sliced)
    {
        const soft_store& store = stream_.store;
        reading result;
        if (!link_.has_check()) {
            result = reader_.read_plainly(frame_, store, true);
            const bool is_frame = result.is_verified() && reader_.holds_signal(frame_);
            return is_frame ? std::optional(result) : std::nullopt;
        }
        if (is_certain && !stream_.is_weak)
            result = reader_.read_quickly(frame_, store);
        if (!result.is_verified())
            result = reader_.read_plainly(frame_, store, is_certain || is_sliced);
        if (result.is_verified())
            return result;
        const bool is_there = is_certain || (link_.code && reader_.holds_signal(frame_));
        if (result.has_failed() && (is_there || is_sliced))
            result = reader_.read_again(frame_, store);
        if (result.found == verdict::idle || (result.found == verdict::failed && !is_there))
            return {};
        return result;
    }

    // False if no frame is there.
    bool try_frame(placement where, bool is_certain, bool is_sliced, findings& all)
    {
        frame_.place(link_, where);
        frame_.gap = gap_before(where.start);
        const bool is_overdue =
            frame_.gap == 0 && std::fabs(frame_.next_strength) < clear_sync_word + 1;
        frame_.next_distance = is_overdue ? distance_of_next(where) : std::nullopt;
        std::optional<reading> result = read(is_certain, is_sliced);
        if (!result)
            return false;
        found_frame found;
        found.result = std::move(*result);
        const bool has_failed = !found.result.is_verified();
        // The next frame begins with this one's offset, which follows the Doppler shift.
        where.offset = frame_.where.offset == 0 ? 0 : frame_.offset(link_, stream_.store);

        // Samples may be dropped in a frame's last bytes, and the next one then comes early.
        const placement next = where.after(link_.frame_steps(), link_);
        const int overlap = link_.code_bits_in(8 * std::max(link_.correctable(), 1));
        stream_.is_weak = has_failed;
        found.position = where.position();
        found.claimed_until = next.start - overlap;
        found.es_n0 = 10 * std::log10(frame_.fit.signal_to_noise());
        if (has_failed)
            found.guess = frame_.block(link_);
        if (found.result.has_failed() && searches_ &&
            stream_.searches.grants(where.start, next.start - where.start) && all.may_search())
            found.to_rescue = frame_;
        // Where the next sync word is unmistakable, the flywheel needs no scan to find it.
        const bool is_in_step = link_.has_check() && frame_.next_strength > clear_sync_word + 2;
        if (!has_failed)
            skip_to(is_in_step ? next.start + 1 : found.claimed_until);
        if (!has_failed || where.start >= stream_.claimed_until) {
            stream_.claimed_until = found.claimed_until;
            stream_.due = next;
            stream_.missed = 0;
            stream_.latest_end = next.start;
        }
        queue_.add(std::move(found));
        return true;
    }

    std::optional<int> gap_before(std::int64_t start) const
    {
        for (int gap = 0; stream_.latest_end && gap <= longest_gap; ++gap)
            if (*stream_.latest_end + link_.code_bits_in(8 * gap) == start)
                return gap;
        return {};
    }

    // In a weak signal, the soft bits show a sync word whose decoded bytes are wrong.
    std::optional<int> distance_of_next(const placement& where)
    {
        // Soft bits beyond the window may not have arrived yet.
        const int room = window::bytes_after(link_) - link_.sync_word_steps() / 8;
        const int farthest = std::min({link_.correctable(), longest_gap, room});
        std::optional<int> found;
        double strongest = std::max(std::fabs(frame_.next_strength), clear_sync_word) + 0.5;
        for (int distance = -farthest; distance <= farthest; ++distance) {
            placement next = where.after(link_.frame_steps() + 8 * distance, link_);
            const double strength = sync_words_.settle(stream_.store, next);
            if (strength > strongest) {
                strongest = strength;
                found = distance;
            }
        }
        return found;
    }

    void skip_to(std::int64_t start)
    {
        stream_.scanned_until = std::max(stream_.scanned_until, start);
        while (!stream_.candidates.empty() && stream_.candidates.front().start < start)
            stream_.candidates.pop_front();
    }

    format link_;
    bool searches_;
    sync_word_search sync_words_;
    frame_reader reader_;
    frame_queue queue_;
    int reach_before_, reach_after_;
    progress stream_;
    window frame_;
};

} // namespace

std::unique_ptr<frame_finder> make_stream_finder(const link_description& link,
                                                 const link_options& options)
{
    return std::make_unique<stream_finder>(link, options);
}

} // namespace gr::mldecode::link
