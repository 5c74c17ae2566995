// SPDX-License-Identifier: GPL-3.0-or-later

// Seeks markers, and reads each packet when its last soft bit has come.
//
// Packets are read in the order of their ends. So a false marker that announces a long block does
// not hold up a true packet behind it.

#include "common/interruption.h"
#include "link/packets/packet_reader.h"
#include "link/packets/packets.h"

#include <limits>

namespace gr::mldecode::link {
namespace {

// Above this logarithm of the chance of a false marker, only a slicer's marker is tried.
constexpr double marker_worth_a_try = -6;
// A wrong length can pass Reed-Solomon if it is short by no more than this many bits.
constexpr int most_missing_bits = 64;

struct pending_packet {
    std::shared_ptr<const sighting> seen;
    int header;
    std::int64_t end;

    std::int64_t start() const { return seen->marker.where.start; }
    bool is_convincing() const { return header == seen->headers[0] && seen->is_convincing; }
};

class finder final : public packet_finder
{
public:
    finder(const link_description& link, const link_options& options)
        : layout_(link), markers_(link, layout_, options.max_work > 0), headers_(link, layout_),
          reader_(link, options.max_work), searches_(options.max_work > 0)
    {
    }

    void push(soft_pointer soft, std::size_t count, findings& found) override
    {
        constexpr std::size_t piece = 1 << 13;
        for (std::size_t done = 0; done < count; done += piece) {
            store_.append(soft + done, std::min(piece, count - done));
            advance(false, found);
            store_.forget_before(first_open(false) -
                                 std::max(packet_reader::reach_before, marker_search::most_before));
        }
    }

    void finish(findings& found) override
    {
        advance(true, found);
        give_up_before(std::numeric_limits<std::int64_t>::max(), found);
        store_.restart_at(0);
        scanned_until_ = 0;
        reader_.restart();
    }

    std::int64_t settled_until() const override { return first_open(true); }

private:
    std::int64_t first_open(bool only_convincing) const
    {
        std::int64_t first = scanned_until_;
        for (const auto& [due, packet] : pending_)
            if (!only_convincing || packet.is_convincing())
                first = std::min(first, packet.start());
        return first;
    }

    void advance(bool has_ended, findings& found)
    {
        constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();
        while (true) {
            stop_if_interrupted();
            const std::int64_t scan_due =
                scanned_until_ < store_.end() ? scanned_until_ + markers_.reach() : never;
            const std::int64_t read_due = pending_.empty() || awaits_scan(pending_.begin()->second)
                                              ? never
                                              : pending_.begin()->first;
            if (std::min(scan_due, read_due) > (has_ended ? never - 1 : store_.end()))
                return;
            if (read_due <= scan_due) {
                const pending_packet packet = std::move(pending_.begin()->second);
                pending_.erase(pending_.begin());
                if (const std::optional<std::int64_t> later = due_after_rival(packet))
                    pending_.emplace(*later, packet);
                else
                    read(packet, found);
            } else {
                scan();
            }
            if (!lost_.empty())
                give_up_before(first_open(false), found);
        }
    }

    void scan()
    {
        std::optional<sighting> latest;
        for (const marker_peak& peak : markers_.scan(store_, scanned_until_)) {
            sighting seen = headers_.read(store_, peak);
            if (latest && latest->marker.where.start == peak.where.start)
                seen.take_in(*latest);
            else if (latest)
                expect(std::move(*latest));
            latest = std::move(seen);
        }
        if (latest)
            expect(std::move(*latest));
        scanned_until_ += marker_search::span;
    }

    void expect(sighting made)
    {
        if (!made.marker.is_sliced && made.log_chance > marker_worth_a_try)
            return;
        const auto seen = std::make_shared<const sighting>(std::move(made));
        const std::int64_t start = seen->marker.where.start;
        const std::int64_t likeliest_end = start + reader_.length_of(seen->headers[0]);
        for (const int header : seen->headers) {
            if (!searches_ && !seen->is_plain(header))
                continue;
            const std::int64_t end = start + reader_.length_of(header);
            const bool must_wait = !seen->is_plain(header) && end < likeliest_end &&
                                   likeliest_end - end <= most_missing_bits;
            pending_.emplace((must_wait ? likeliest_end : end) + packet_reader::reach_after,
                             pending_packet{seen, header, end});
        }
    }

    void read(const pending_packet& packet, findings& found)
    {
        std::optional<link_frame> frame = reader_.read(store_, *packet.seen, packet.header, found);
        if (!frame)
            return;
        if (frame->failed) {
            lost_.emplace(packet.start(), std::move(*frame));
            return;
        }
        // Data may hold the marker, and zeros behind it, which pass any Reed-Solomon code.
        const bool is_blank =
            std::all_of(frame->data.begin(), frame->data.end(), [](int byte) { return byte == 0; });
        if ((!frame->verified || is_blank) && first_open(true) + layout_.lead() <= packet.start())
            return;

        // Samples may be dropped in a packet's last bytes, and the next one then comes early.
        const block_format& format = reader_.format_of(packet.header);
        const std::int64_t claimed_until =
            packet.end - format.code_bits_in(8 * std::max(format.correctable(), 1));
        for (auto next = pending_.begin(); next != pending_.end();) {
            const pending_packet& other = next->second;
            // One that began well before may carry this one as its data, or be cut short.
            const bool is_outer =
                other.is_convincing() && other.start() + layout_.lead() <= packet.start();
            next =
                is_outer || other.start() >= claimed_until ? std::next(next) : pending_.erase(next);
        }
        give_up_before(packet.start() - layout_.lead(), found);
        lost_.erase(lost_.begin(), lost_.lower_bound(claimed_until));
        scanned_until_ = std::max(scanned_until_, claimed_until);
        found.frames.push_back(std::move(*frame));
        found.ends.push_back(packet.end);
    }

    // A marker that overlaps this one may be found yet.
    bool awaits_scan(const pending_packet& packet) const
    {
        const auto width = static_cast<std::int64_t>(layout_.marker().size());
        return scanned_until_ < std::min(packet.start() + width, store_.end());
    }

    // A marker that repeats itself also fits a few bytes off, where Reed-Solomon may pass a rotated
    // word. So the best of the markers that overlap is read first.
    std::optional<std::int64_t> due_after_rival(const pending_packet& packet) const
    {
        const auto width = static_cast<std::int64_t>(layout_.marker().size());

        for (const auto& [due, other] : pending_)
            if (other.header == other.seen->headers[0] &&
                std::abs(other.start() - packet.start()) < width &&
                other.seen->log_chance < packet.seen->log_chance)
                return due;
        return {};
    }

    void give_up_before(std::int64_t position, findings& found)
    {
        for (; !lost_.empty() && lost_.begin()->first < position; lost_.erase(lost_.begin()))
            found.frames.push_back(std::move(lost_.begin()->second));
    }

    packet_layout layout_;
    marker_search markers_;
    header_reader headers_;
    packet_reader reader_;
    bool searches_;

    soft_store store_;
    std::int64_t scanned_until_ = 0;
    // By the number of soft bits at which each is due.
    std::multimap<std::int64_t, pending_packet> pending_;
    // By their starts. Each counts only once no frame is recovered in its place.
    std::map<std::int64_t, link_frame> lost_;
};

} // namespace

std::unique_ptr<packet_finder> make_packet_finder(const link_description& link,
                                                  const link_options& options)
{
    return std::make_unique<finder>(link, options);
}

} // namespace gr::mldecode::link
