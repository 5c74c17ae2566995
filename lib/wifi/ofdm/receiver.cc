// SPDX-License-Identifier: GPL-3.0-or-later

// The OFDM receiver. One pass over the stream finds the PPDUs and reads their headers. Each data
// field is read when all of it has arrived, and several of them on as many threads.

#include "wifi/ofdm/ofdm.h"

#include "common/choice.h"
#include "common/parallel.h"
#include "common/text.h"
#include "wifi/ofdm/acquisition/ppdu_finder.h"
#include "wifi/ofdm/payload/payload_reader.h"

#include <limits>

namespace gr::mldecode::ofdm {
namespace {

using frames = std::vector<wifi_frame>;

static_assert(most_antennas == most_streams);

// The samples that are searched at a time stay in the cache. Threads need more frames to share.
constexpr std::size_t piece_samples = 1 << 13;
constexpr std::size_t threaded_batch_samples = 1 << 18;

// Headers that each claim the next 10 ms could have the same samples read 500 times. So a PPDU ends
// where this many others have begun inside it: no frame outlives such collisions.
constexpr std::size_t most_overlapping = 3;

constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

receiver_options checked(receiver_options options)
{
    if (options.antennas < 1 || options.antennas > most_antennas)
        throw std::invalid_argument("antennas is " + text(options.antennas) +
                                    ", but must be 1 to 4");
    if (options.list_size < 1 || options.list_size > static_cast<int>(longest_list))
        throw std::invalid_argument("list_size is " + text(options.list_size) +
                                    ", but must be 1 to " + text(longest_list));
    choose<bool>("algorithm", options.algorithm,
                 {{"auto", true}, {"sphere", true}, {"mmse", true}, {"zf", true}});
    options.threads = thread_count(options.threads);
    return options;
}

wifi_frame describe(const ppdu& header, int delay)
{
    const ppdu_format& format = header.format;
    wifi_frame frame;
    frame.rate = format.megabits_per_second();
    frame.preamble = format.mode.ht ? "ht" : "ofdm";
    frame.snr = 10 * std::log10(header.sync.snr);
    frame.frequency_offset = header.sync.frequency * sample_rate / (2 * M_PI);
    frame.sample = std::max<std::int64_t>(0, header.sync.start + delay);
    frame.time = static_cast<double>(frame.sample) / sample_rate;
    if (format.mode.ht)
        frame.mcs = format.mode.index;
    frame.short_guard = format.short_guard;
    frame.aggregated = format.aggregated;
    return frame;
}

class stream_receiver final : public receiver
{
public:
    explicit stream_receiver(const receiver_options& options)
        : options_(checked(options)), samples_(options.antennas), readers_(options_.threads)
    {
    }

    void push(const complex* const* antennas, std::size_t count, frames& found) override
    {
        decoded_.clear();
        const std::size_t batch = options_.threads > 1 ? threaded_batch_samples : piece_samples;
        for (std::size_t done = 0; done < count;) {
            stop_if_interrupted();
            const std::size_t piece = std::min(piece_samples, count - done);
            samples_.append(antennas, done, piece);
            finder_.find(samples_, waiting_);
            done += piece;
            if (done % batch == 0 || done == count)
                read_payloads(never, found);
        }
    }

    void finish(frames& found) override
    {
        decoded_.clear();
        const std::int64_t end = samples_.end();
        samples_.append_silence(2 * ppdu_finder::lag);
        finder_.find(samples_, waiting_);
        read_payloads(end, found);
        samples_ = sample_store(options_.antennas);
        finder_.restart();
    }

    std::int64_t settled_until() const override
    {
        const std::int64_t start =
            waiting_.empty() ? finder_.settled_until() : waiting_.front().sync.start;
        return std::max<std::int64_t>(0, start - most_delay);
    }

    const std::vector<sample_range>& decoded_ranges() const override { return decoded_; }

    void set_pass_bad_frames(bool pass) override { options_.pass_bad_frames = pass; }
    void set_searching(bool searching) override { is_searching_ = searching; }

    statistics stats() const override
    {
        return {{"frames", frames_},
                {"bad_frames", bad_frames_},
                {"rescued", rescued_},
                {"cut_short", cut_short_},
                {"searches_cut", searches_cut_},
                {"work", work_},
                {"bad_headers", finder_.count(verdict::bad_header)},
                {"ldpc", finder_.count(verdict::ldpc)},
                {"stbc", finder_.count(verdict::stbc)},
                {"wide", finder_.count(verdict::wide)},
                {"greenfield", finder_.count(verdict::greenfield)},
                {"later", finder_.count(verdict::later)},
                {"too_many_streams", finder_.count(verdict::too_many_streams)}};
    }

private:
    // Where a waiting PPDU ends, if that is certain and its samples are there.
    std::optional<std::int64_t> cut_of(std::size_t index, std::int64_t stream_end) const
    {
        const std::int64_t end = waiting_[index].end();
        // Any PPDU that starts before this has been found by the time that the samples reach `end`.
        const std::int64_t known = end - ppdu_finder::lag;
        const std::size_t other = index + most_overlapping;
        if (other < waiting_.size() && waiting_[other].sync.start < known)
            return std::min(waiting_[other].sync.start, stream_end);
        if (stream_end != never || finder_.cleaned_until() >= end + payload_reader::reach)
            return std::min(end, stream_end);
        return std::nullopt;
    }

    void read_payloads(std::int64_t stream_end, frames& found)
    {
        std::vector<std::int64_t> cuts;
        while (cuts.size() < waiting_.size()) {
            const std::optional<std::int64_t> cut = cut_of(cuts.size(), stream_end);
            if (!cut)
                break;
            cuts.push_back(*cut);
        }
        std::vector<payload> payloads(cuts.size());
        parallel_for(
            cuts.size(), 1, options_.threads, [&](unsigned worker, std::size_t index, std::size_t) {
                payloads[index] =
                    reader_of(worker).read(samples_, waiting_[index], cuts[index], is_searching_);
            });
        for (payload& read : payloads) {
            deliver(waiting_.front(), read, found);
            waiting_.pop_front();
        }
        samples_.forget_before(settled_until());
    }

    payload_reader& reader_of(unsigned worker)
    {
        if (!readers_[worker])
            readers_[worker] =
                std::make_unique<payload_reader>(options_.algorithm, options_.list_size);
        return *readers_[worker];
    }

    void deliver(const ppdu& header, payload& read, frames& found)
    {
        const wifi_frame common = describe(header, read.delay);
        work_ += read.work;
        searches_cut_ += read.search_cut;
        cut_short_ += read.cut_short;
        // Only a good FCS proves that the samples up to it were this PPDU's.
        std::optional<std::size_t> proven_bytes;
        for (subframe& part : read.subframes) {
            ++(part.fcs_ok ? frames_ : bad_frames_);
            rescued_ += part.rescued;
            if (part.fcs_ok)
                proven_bytes = part.end;
            if (!part.fcs_ok && !options_.pass_bad_frames)
                continue;
            wifi_frame& frame = found.emplace_back(common);
            frame.psdu = std::move(part.mpdu);
            frame.fcs_ok = part.fcs_ok;
            frame.rescued = part.rescued;
        }
        if (proven_bytes) {
            ppdu_format proven = header.format;
            proven.psdu_bytes = *proven_bytes;
            decoded_.push_back({common.sample, common.sample + proven.samples()});
        }
    }

    receiver_options options_;
    sample_store samples_;
    ppdu_finder finder_;
    std::deque<ppdu> waiting_;
    std::vector<std::unique_ptr<payload_reader>> readers_;
    std::vector<sample_range> decoded_;
    std::int64_t frames_ = 0, bad_frames_ = 0, rescued_ = 0, cut_short_ = 0, work_ = 0;
    bool is_searching_ = true;
    std::int64_t searches_cut_ = 0;
};

} // namespace

std::unique_ptr<receiver> receiver::make(const receiver_options& options)
{
    return std::make_unique<stream_receiver>(options);
}

} // namespace gr::mldecode::ofdm
