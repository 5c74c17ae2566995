// SPDX-License-Identifier: GPL-3.0-or-later

// Satellite frames, between bytes and soft bits, without GNU Radio.
//
// Constructors throw std::invalid_argument for a link that cannot be, and name the cause.
#pragma once

#include <gnuradio/mldecode/link_description.h>
#include <gnuradio/mldecode/statistics.h>

#include <memory>

namespace gr::mldecode {

// Turns frames into one stream of channel bits, one to a byte.
class MLDECODE_API link_encoder
{
public:
    explicit link_encoder(const link_description& link);
    ~link_encoder();

    // Appends to `channel_bits`. The CRC is added to a frame that has no room for it yet. Throws
    // std::invalid_argument for a size that the link cannot carry.
    void encode(const std::uint8_t* frame, std::size_t size,
                std::vector<std::uint8_t>& channel_bits);
    // Appends what an interleaver still holds, and begins a new stream.
    void finish(std::vector<std::uint8_t>& channel_bits);

    // The marker, the frame and its parity, not randomised. Throws std::invalid_argument unless the
    // link's frames have one size.
    std::vector<std::uint8_t> cadu(const std::uint8_t* frame, std::size_t size) const;

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

struct link_frame {
    std::vector<std::uint8_t> data;
    std::int64_t position = 0; // index of the first soft bit of the marker, or of the opening flag
    int corrected = 0;         // bytes that were wrong before the check, parity included
    double esn0 = 0;           // dB for each channel bit
    bool rescued = false;      // it took the search
    bool verified = false;     // it passed a check
    bool failed = false;       // it has a check and failed it, so `data` is only a guess
    // What follows `data` in a CADU, if the link has frames of one size.
    std::vector<std::uint8_t> parity{};
};

struct link_options {
    // How hard to search for a frame that fails, in trials for each word. 0 turns the search off.
    std::int64_t max_work = 1024;
    // For the search on links with a coded marker; 0 means one for each core. The frames do not
    // depend on it.
    unsigned threads = 1;
    // Also give the frames that failed.
    bool keep_failed = false;
    // For the blocks: leave the search out while input backs up, as a live receiver must.
    bool real_time = false;
};

// Finds frames in constant memory. They do not depend on how the stream is cut.
class MLDECODE_API link_decoder
{
public:
    explicit link_decoder(const link_description& link, const link_options& options = {});
    ~link_decoder();

    // Continues the stream, and returns the frames that these soft bits complete.
    std::vector<link_frame> decode(const float* soft, std::size_t count);
    std::vector<link_frame> decode_bytes(const std::int8_t* soft, std::size_t count);
    // Ends the stream, and returns its last frames. Further soft bits begin a new one, at index 0.
    std::vector<link_frame> finish();

    // While this is off, each search is left out and counted as searches_cut in stats().
    void set_searching(bool searching);

    // Over all streams so far: items (soft bits), found, plain, rescued, lost, frames (plain and
    // rescued), unverified (among the plain), too_long (among the lost), corrected (bytes),
    // work_per_item (words tried), and esn0 (the mean over those found).
    statistics stats() const;

    // A sentence for each setting that the frames so far show to be wrong, though they pass
    // Reed-Solomon. The list only grows.
    std::vector<std::string> warnings() const;

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

} // namespace gr::mldecode
