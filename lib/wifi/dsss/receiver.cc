// SPDX-License-Identifier: GPL-3.0-or-later

// The 802.11b receiver: searches for a preamble, reads the frame, and searches on.
//
// Only a good FCS proves that a header told the truth. After any other end the search goes back to
// where it can have been misled, so a false start or a frame cut short hides no other frame.

#include "wifi/dsss/receiver.h"

#include "common/interruption.h"
#include "wifi/dsss/reception/frame_reader.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <limits>

namespace gr::mldecode {
namespace {

using namespace wifi;
using frames = std::vector<ieee80211b_frame>;

constexpr std::size_t piece_samples = 4096;
constexpr std::int64_t never = std::numeric_limits<std::int64_t>::max();

// Headers that each claim the next 33 ms could have the same samples read a hundred times. So
// going back spends a credit, which builds up as the stream advances. The sizes are not derived;
// tests/wifi/test_framing.py bounds the work, and checks that no frame is lost to the bound.
constexpr std::int64_t credit_per_sample = 3;
constexpr double most_credit_chips = 0.25 * chip_rate;
constexpr double free_return_chips = 300e-6 * chip_rate;

struct counts {
    std::int64_t samples = 0, frames = 0, bad_frames = 0, cut_short = 0, bad_headers = 0;
};

// What belongs to one stream.
struct stream {
    explicit stream(double samples_per_chip)
        : samples(samples_per_chip), credit(std::llround(most_credit_chips * samples_per_chip))
    {
    }

    sample_store samples;
    std::int64_t search_from = 0, search_until = never;
    std::deque<std::pair<std::int64_t, std::int64_t>> left_out;
    bool in_frame = false;
    std::int64_t last_bad_header = -sample_store::reach_back;
    std::int64_t credit, credited_until = 0;
};

class receiver final : public dsss_receiver
{
public:
    receiver(double sample_rate, const ieee80211b_receiver_options& options)
        : sample_rate_(sample_rate), step_(samples_per_chip(sample_rate)),
          pass_bad_frames_(options.pass_bad_frames), stream_(step_),
          reader_({code_rate::full, algorithm_named(options.algorithm),
                   checked_threshold(options.threshold)})
    {
    }

    frames decode(const complex* samples, std::size_t count) override
    {
        frames found;
        for (std::size_t done = 0; done < count; done += piece_samples)
            take(samples + done, std::min(piece_samples, count - done), found);
        counts_.samples += count;
        return found;
    }

    frames finish() override
    {
        frames found;
        const std::int64_t end = stream_.samples.end();
        stream_.search_until = never;
        const std::vector<complex> silence(piece_samples);
        while (stream_.search_from < end)
            take(silence.data(), silence.size(), found);
        stream_ = stream(step_);
        return found;
    }

    void set_pass_bad_frames(bool pass) override { pass_bad_frames_ = pass; }

    statistics stats() const override
    {
        const double symbols = std::max<std::int64_t>(reader_.cck_symbols(), 1);
        return {{"items", counts_.samples},
                {"symbols", reader_.cck_symbols()},
                {"frames", counts_.frames},
                {"bad_frames", counts_.bad_frames},
                {"cut_short", counts_.cut_short},
                {"bad_headers", counts_.bad_headers},
                {"uncertified", counts_.bad_frames},
                {"work_per_item", reader_.work() / std::max<double>(counts_.samples, 1)},
                {"fallback_rate", reader_.fallbacks() / symbols}};
    }

    // A frame's start is reckoned back from its delimiter, which lies ahead of the search.
    std::int64_t settled_until() const override
    {
        return stream_.search_from -
               in_samples(barker_chips * (long_preamble.sync_bits + delimiter_bits));
    }

    void leave_out(std::int64_t first, std::int64_t end) override
    {
        stream_.left_out.emplace_back(first, end - in_samples(preamble_search::window_chips));
    }

    void search_until(std::int64_t sample) override { stream_.search_until = sample; }

private:
    std::int64_t in_samples(double chips) const { return std::llround(chips * step_); }

    void take(const complex* samples, std::size_t count, frames& found)
    {
        stop_if_interrupted();
        stream_.samples.append(samples, count);
        while (stream_.in_frame ? read_frame(found) : search()) {
        }
        stream_.samples.forget_before(stream_.search_from);
    }

    // Each of these two returns false when it needs more samples.
    bool search()
    {
        for (auto& ranges = stream_.left_out;
             !ranges.empty() && ranges.front().first <= stream_.search_from; ranges.pop_front())
            stream_.search_from = std::max(stream_.search_from, ranges.front().second);
        if (stream_.search_from >= stream_.search_until)
            return false;
        const chip_clock start{stream_.search_from, 0, step_};
        // The window's symbols begin up to a symbol after its start.
        if (!stream_.samples.holds(start.after(preamble_search::window_chips + 1)))
            return false;
        if (const auto sync = search_.examine(stream_.samples, start)) {
            reader_.start(stream_.samples, *sync);
            stream_.in_frame = true;
        } else {
            stream_.search_from += in_samples(preamble_search::hop_chips);
        }
        return true;
    }

    bool read_frame(frames& found)
    {
        using outcome = frame_reader::outcome;
        const outcome result = reader_.read(stream_.samples);
        if (result == outcome::needs_samples)
            return false;
        stream_.in_frame = false;
        if (result == outcome::bad_header)
            count_bad_header();
        if (result == outcome::no_frame || result == outcome::bad_header) {
            stream_.search_from += in_samples(preamble_search::hop_chips);
            return true;
        }

        ieee80211b_frame frame = reader_.take_frame();
        frame.time = frame.sample / sample_rate_;
        ++(frame.fcs_ok ? counts_.frames : counts_.bad_frames);
        counts_.cut_short += result == outcome::cut_short;
        stream_.search_from = frame.fcs_ok ? reader_.position() : return_point();
        if (frame.fcs_ok || pass_bad_frames_)
            found.push_back(std::move(frame));
        return true;
    }

    // The same header is tried again from each later window of its SYNC field.
    void count_bad_header()
    {
        const std::int64_t start = reader_.header_start();
        counts_.bad_headers += start - stream_.last_bad_header > in_samples(barker_chips);
        stream_.last_bad_header = start;
    }

    std::int64_t return_point()
    {
        const std::int64_t start = reader_.psdu_start(), end = reader_.position();
        stream_.credit =
            std::min(in_samples(most_credit_chips),
                     stream_.credit + credit_per_sample * (start - stream_.credited_until));
        stream_.credited_until = start;
        if (end - start > stream_.credit)
            return std::max(start, end - in_samples(free_return_chips));
        stream_.credit -= end - start;
        return start;
    }

    double sample_rate_, step_;
    bool pass_bad_frames_;
    stream stream_;
    preamble_search search_;
    frame_reader reader_;
    counts counts_;
};

} // namespace

std::unique_ptr<ieee80211b_decoder>
ieee80211b_decoder::make(double sample_rate, const ieee80211b_receiver_options& options)
{
    return dsss_receiver::make(sample_rate, options);
}

std::unique_ptr<dsss_receiver> dsss_receiver::make(double sample_rate,
                                                   const ieee80211b_receiver_options& options)
{
    return std::make_unique<receiver>(sample_rate, options);
}

} // namespace gr::mldecode
