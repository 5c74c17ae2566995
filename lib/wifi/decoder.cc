// SPDX-License-Identifier: GPL-3.0-or-later

// Runs the OFDM receiver on all antennas together and an 802.11b receiver on each, and merges their
// frames.

#include <gnuradio/mldecode/wifi.h>

#include "common/choice.h"
#include "common/require.h"
#include "common/text.h"
#include "wifi/channel/channel.h"
#include "wifi/dsss/receiver.h"
#include "wifi/ofdm/ofdm.h"

#include <algorithm>
#include <deque>
#include <limits>
#include <set>

namespace gr::mldecode {
namespace {

using namespace wifi;
using frames = std::vector<wifi_frame>;
using rows = std::array<const complex*, ofdm::most_antennas>;

// Enough frames for the OFDM receiver to share among threads.
constexpr std::size_t piece_samples = 1 << 18;
constexpr double fastest_dsss_rate = 44e6;
// Seconds. Two antennas' 802.11b frames that begin this close are one.
constexpr double same_start = 20e-6;

constexpr std::array<std::pair<const char*, const char*>, 6> skipped_kinds{{
    {"too_many_streams", "with more spatial streams than there are antennas"},
    {"ldpc", "with the LDPC code"},
    {"stbc", "with space-time block coding"},
    {"wide", "for a 40 MHz channel"},
    {"greenfield", "in the greenfield format"},
    {"later", "of 802.11ac or a later standard"},
}};

bool is_dsss(const wifi_frame& frame)
{
    return frame.preamble == "long" || frame.preamble == "short";
}

struct antenna {
    std::optional<tuner> tuning;
    std::optional<resampler> resampling;
    std::unique_ptr<dsss_receiver> dsss;
    samples tuned, resampled;
};

class decoder final : public wifi_decoder
{
public:
    decoder(double sample_rate, const wifi_receiver_options& options)
        : rate_(sample_rate), dsss_rate_(rate_ > fastest_dsss_rate ? ofdm::sample_rate : rate_),
          has_ofdm_(rate_ >= least_ofdm_rate), pass_bad_frames_(options.pass_bad_frames)
    {
        check_sample_rate(rate_);
        require(std::fabs(options.offset) <= rate_ / 2,
                "offset must be within half the sample rate, " + text(rate_ / 2) + " Hz",
                options.offset);
        const bool is_for_cck = choose<bool>("algorithm", options.algorithm,
                                             {{"auto", false},
                                              {"sphere", false},
                                              {"mmse", false},
                                              {"zf", false},
                                              {"fht", true},
                                              {"hybrid", true},
                                              {"majority", true}});
        ofdm_ = ofdm::receiver::make({options.antennas, is_for_cck ? "auto" : options.algorithm,
                                      options.list_size, pass_bad_frames_, options.threads});
        antennas_.resize(options.antennas);
        for (antenna& each : antennas_) {
            if (options.offset != 0)
                each.tuning.emplace(options.offset / rate_);
            if (has_ofdm_ && rate_ != ofdm::sample_rate)
                each.resampling.emplace(rate_, ofdm::sample_rate);
            each.dsss = dsss_receiver::make(
                dsss_rate_, {is_for_cck ? options.algorithm : "auto", options.threshold, true});
        }
        if (!has_ofdm_)
            warnings_.push_back(text(rate_) +
                                " samples a second cannot hold 802.11a, g or n, which "
                                "need 18e6; only 802.11b is received");
        else if (std::fabs(options.offset) + channel_edge > rate_ / 2)
            warnings_.push_back("at an offset of " + text(options.offset) + " Hz, " + text(rate_) +
                                " samples a second cannot hold all of the channel, so frames of "
                                "802.11a, g and n may be lost");
    }

    frames decode(const complex* const* antennas, std::size_t count) override
    {
        frames found;
        for (std::size_t done = 0; done < count; done += piece_samples) {
            rows piece{};
            for (std::size_t i = 0; i < antennas_.size(); ++i)
                piece[i] = antennas[i] + done;
            take(piece, std::min(piece_samples, count - done), false);
            release(settled_until(), found);
        }
        items_ += static_cast<std::int64_t>(count);
        return found;
    }

    frames finish() override
    {
        frames found;
        take({}, 0, true);
        release(std::numeric_limits<double>::infinity(), found);
        return found;
    }

    void set_pass_bad_frames(bool pass) override
    {
        pass_bad_frames_ = pass;
        ofdm_->set_pass_bad_frames(pass);
    }

    void set_searching(bool searching) override { ofdm_->set_searching(searching); }

    statistics stats() const override
    {
        statistics totals = ofdm_->stats();
        double work = totals.at("work");
        totals.erase("work");
        for (const antenna& each : antennas_) {
            const statistics dsss = each.dsss->stats();
            work += dsss.at("work_per_item") * dsss.at("items");
        }
        for (const char* name : {"cut_short", "bad_headers"})
            totals[name] += antennas_[0].dsss->stats().at(name);
        totals["frames"] += static_cast<double>(dsss_frames_);
        totals["uncertified"] = totals["bad_frames"] += static_cast<double>(bad_dsss_frames_);
        totals["items"] = static_cast<double>(items_);
        totals["work_per_item"] = work / std::max(totals["items"], 1.0);
        return totals;
    }

    const std::vector<std::string>& warnings() const override { return warnings_; }

private:
    void take(const rows& piece, std::size_t count, bool ends)
    {
        rows tuned = piece, resampled{};
        std::size_t tuned_count = 0, resampled_count = 0;
        for (std::size_t i = 0; i < antennas_.size(); ++i) {
            antenna& each = antennas_[i];
            pass_through(each.tuning, each.tuned, tuned[i], tuned_count = count, ends);
            resampled[i] = tuned[i];
            pass_through(each.resampling, each.resampled, resampled[i],
                         resampled_count = tuned_count, ends);
        }
        if (has_ofdm_)
            take_ofdm(resampled, resampled_count, ends);
        const bool is_tuned = dsss_rate_ == rate_;
        for (std::size_t i = 0; i < antennas_.size(); ++i) {
            dsss_receiver& dsss = *antennas_[i].dsss;
            hold_all(dsss.decode(is_tuned ? tuned[i] : resampled[i],
                                 is_tuned ? tuned_count : resampled_count));
            if (ends)
                hold_all(dsss.finish());
        }
    }

    void take_ofdm(const rows& piece, std::size_t count, bool ends)
    {
        frames found;
        ofdm_->push(piece.data(), count, found);
        const std::int64_t settled = ofdm_->settled_until();
        guide_dsss_search(settled);
        if (ends) {
            ofdm_->finish(found);
            guide_dsss_search(settled);
        }
        for (wifi_frame& frame : found)
            hold(std::move(frame));
        warn_of_skipped_frames();
    }

    // It follows the OFDM receiver, and leaves out what that has decoded.
    void guide_dsss_search(std::int64_t settled)
    {
        const auto scaled = [&](std::int64_t sample) {
            return std::llround(static_cast<double>(sample) * (dsss_rate_ / ofdm::sample_rate));
        };
        for (antenna& each : antennas_) {
            for (const ofdm::sample_range& range : ofdm_->decoded_ranges())
                each.dsss->leave_out(scaled(range.first), scaled(range.end));
            each.dsss->search_until(scaled(settled));
        }
    }

    // Makes `in` and `count` those of the step's output, if there is a step.
    template <class Step>
    static void pass_through(std::optional<Step>& step, samples& out, const complex*& in,
                             std::size_t& count, bool ends)
    {
        if (!step)
            return;
        out.clear();
        step->push(in, count, out);
        if (ends)
            step->finish(out);
        in = out.data();
        count = out.size();
    }

    void hold_all(std::vector<ieee80211b_frame> found)
    {
        for (ieee80211b_frame& frame : found)
            hold({std::move(frame.psdu), frame.fcs_ok, frame.rate, frame.preamble, frame.snr,
                  frame.frequency_offset, frame.sample, frame.time});
    }

    void hold(wifi_frame frame)
    {
        frame.sample = std::llround(frame.time * rate_);
        frame.time = static_cast<double>(frame.sample) / rate_;
        const auto order = [](const wifi_frame& each) {
            return std::pair(each.sample, is_dsss(each) ? each.snr : -1e9);
        };
        const auto later =
            std::upper_bound(waiting_.begin(), waiting_.end(), frame,
                             [&](const auto& a, const auto& b) { return order(a) < order(b); });
        waiting_.insert(later, std::move(frame));
    }

    // In seconds.
    double settled_until() const
    {
        double until = has_ofdm_ ? static_cast<double>(ofdm_->settled_until()) / ofdm::sample_rate
                                 : std::numeric_limits<double>::infinity();
        for (const antenna& each : antennas_)
            until = std::min(until, static_cast<double>(each.dsss->settled_until()) / dsss_rate_);
        return until - same_start;
    }

    void release(double until, frames& found)
    {
        while (!waiting_.empty() && waiting_.front().time < until) {
            wifi_frame frame = std::move(waiting_.front());
            waiting_.pop_front();
            if (is_dsss(frame)) {
                take_best_copy(frame);
                ++(frame.fcs_ok ? dsss_frames_ : bad_dsss_frames_);
            }
            if (frame.fcs_ok || pass_bad_frames_)
                found.push_back(std::move(frame));
        }
    }

    // Of those that the other antennas gave. It keeps the earliest start, and so the order.
    void take_best_copy(wifi_frame& frame)
    {
        for (auto next = waiting_.begin();
             next != waiting_.end() && next->time < frame.time + same_start;) {
            if (!is_dsss(*next)) {
                ++next;
                continue;
            }
            if (std::pair(next->fcs_ok, next->snr) > std::pair(frame.fcs_ok, frame.snr)) {
                next->sample = frame.sample;
                next->time = frame.time;
                frame = std::move(*next);
            }
            next = waiting_.erase(next);
        }
    }

    void warn_of_skipped_frames()
    {
        const statistics totals = ofdm_->stats();
        for (const auto& [name, kind] : skipped_kinds)
            if (totals.at(name) > 0 && warned_of_.insert(name).second)
                warnings_.push_back(std::string("skipping frames ") + kind + "; '" + name +
                                    "' counts them");
    }

    double rate_, dsss_rate_;
    bool has_ofdm_, pass_bad_frames_;
    std::vector<antenna> antennas_;
    std::unique_ptr<ofdm::receiver> ofdm_;
    std::deque<wifi_frame> waiting_;
    std::int64_t items_ = 0, dsss_frames_ = 0, bad_dsss_frames_ = 0;
    std::vector<std::string> warnings_;
    std::set<std::string> warned_of_;
};

} // namespace

std::unique_ptr<wifi_decoder> wifi_decoder::make(double sample_rate,
                                                 const wifi_receiver_options& options)
{
    return std::make_unique<decoder>(sample_rate, options);
}

} // namespace gr::mldecode
