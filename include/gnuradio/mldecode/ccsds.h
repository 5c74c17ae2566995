// SPDX-License-Identifier: GPL-3.0-or-later

// CCSDS telemetry frames (CCSDS 131.0-B), between bytes and soft bits, without GNU Radio.
//
// Constructors throw std::invalid_argument for a link that cannot be, and name the cause.
#pragma once

#include <gnuradio/mldecode/conv_code.h>
#include <gnuradio/mldecode/crc.h>
#include <gnuradio/mldecode/link.h>
#include <gnuradio/mldecode/statistics.h>

#include <memory>
#include <optional>

namespace gr::mldecode {

// A frame gets its parity, the randomiser and the marker. The stream of those is then coded
// differentially, and by the convolutional code.
struct ccsds_link {
    // The data bytes of all interleaved words together, with any CRC and without parity.
    int frame_size = 223;
    int interleave = 1;
    std::optional<conv_code> code = conv_code(7, {79, -109});
    std::string basis = "dual"; // or "conventional"
    bool differential = false;
    std::string modulation = "bpsk"; // or "qpsk" or "oqpsk", with I and Q in turn
    std::vector<std::uint8_t> marker = {0x1A, 0xCF, 0xFC, 0x1D};
    bool randomizer = true;
    // The data bytes of a word that is not shortened: 223 or 239, or 0 for no Reed-Solomon code.
    int reed_solomon = 223;
    // In the frame's last bytes. A link without Reed-Solomon needs one.
    std::optional<crc_code> crc;
};

// The same link, for link_encoder and link_decoder.
MLDECODE_API link_description describe(const ccsds_link& link);

// Turns frames into one stream of code bits.
class MLDECODE_API ccsds_encoder
{
public:
    explicit ccsds_encoder(const ccsds_link& link);
    ~ccsds_encoder();

    // Appends to `code_bits`. A frame has frame_size bytes, or lacks just its CRC, which is then
    // added. Throws std::invalid_argument for another size.
    void encode(const std::uint8_t* frame, std::size_t size, std::vector<std::uint8_t>& code_bits);
    // Begins a new stream.
    void reset();

    // The marker, the frame and its parity, not randomised.
    std::vector<std::uint8_t> cadu(const std::uint8_t* frame, std::size_t size) const;

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

struct ccsds_frame {
    std::vector<std::uint8_t> data;
    std::int64_t position = 0; // index of the marker's first soft bit
    int corrected = 0;         // bytes that the Viterbi decoder had wrong, parity included
    double es_n0 = 0;          // dB for each code bit
    bool rescued = false;      // it took the search
};

struct ccsds_options {
    // Trials for each Reed-Solomon word of a frame that fails, or the most words in a CRC's list.
    // 0 turns the search off.
    std::int64_t max_work = 1024;
    // For the search; 0 means one for each core. The frames do not depend on it.
    unsigned threads = 1;
    // Also give the frames that were found and lost, with no data.
    bool pass_lost_frames = false;
};

// Finds and verifies frames in constant memory. They do not depend on how the stream is cut.
class MLDECODE_API ccsds_decoder
{
public:
    explicit ccsds_decoder(const ccsds_link& link, const ccsds_options& options = {});
    ~ccsds_decoder();

    // Continues the stream, and returns the frames that these soft bits complete.
    std::vector<ccsds_frame> decode(const float* soft, std::size_t count);
    // The same for signed bytes, which is faster.
    std::vector<ccsds_frame> decode_bytes(const std::int8_t* soft, std::size_t count);
    // Ends the stream, and returns its last frames. Further soft bits begin a new one, at index 0.
    std::vector<ccsds_frame> finish();

    // Over all streams so far: items (soft bits), found, plain, rescued, lost, frames (plain and
    // rescued), corrected (bytes), work_per_item (words tried), and es_n0 (the mean over those
    // found).
    statistics stats() const;

    // A sentence for each setting that the frames so far show to be wrong, though they pass
    // Reed-Solomon. The list only grows.
    std::vector<std::string> warnings() const;

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

} // namespace gr::mldecode
