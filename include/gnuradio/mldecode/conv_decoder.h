// SPDX-License-Identifier: GPL-3.0-or-later

// Decoders for convolutional codes, for use without a flowgraph.
//
// A positive soft bit means 1; zero and NaN mean erased, and infinity means certain. The scale
// does not matter. Constructors throw std::invalid_argument for options that do not fit the code.
#pragma once

#include <gnuradio/mldecode/conv_code.h>

#include <memory>
#include <optional>

namespace gr::mldecode {

struct conv_options {
    // "auto", "full", "lazy" or "sequential".
    std::string algorithm = "auto";
    // Streams only: find and follow the symbol offset and the puncturing phase.
    bool sync = false;
    // Steps that the decoder looks past a bit before it decides.
    std::optional<std::int64_t> traceback;
    // Nodes that a search may expand for each step, on average.
    std::optional<std::int64_t> max_work;
    // If not given, a frame begins in state 0, and a stream probably does.
    std::optional<std::int64_t> start_state;
    // Finite soft bits count as at most this many times their mean magnitude; infinity turns that
    // off. If not given, it is 2 for a stream and off for a frame.
    std::optional<double> clip = {};
    // What `sync` resolves beside the offset: "bpsk" (the sign, where the code can tell), "qpsk"
    // (quarter turns, swaps and mirrors of I and Q, which come in turn) or "oqpsk" (a lag too).
    std::string modulation = "bpsk";
};

struct conv_result {
    std::int64_t work = 0; // trellis nodes expanded
    // A frame is proven to be the most likely one; in a stream, no search was cut short.
    bool certified = true;
};

// Whether a stream is a signal of the code. Es/N0 is in dB, for each code bit.
struct conv_signal {
    bool locked = false; // at its latest bit
    std::int64_t locked_bits = 0;
    // Noise reads as a signal that is too weak to decode, and silence as -20.
    double latest_esn0 = -20;
    std::optional<double> mean_esn0; // while it was locked
};

// Decodes words that are in memory as a whole.
class MLDECODE_API conv_word_decoder
{
public:
    conv_word_decoder(const conv_code& code, conv_mode mode, const conv_options& options = {});
    ~conv_word_decoder();

    // Writes code.bits_in_word(length, mode) bits. A long stream can use `threads` (0: all cores).
    conv_result decode(const float* soft, std::size_t length, std::uint8_t* bits,
                       unsigned threads = 1);
    // A stream takes signed bytes as they are, which is faster.
    conv_result decode_bytes(const std::int8_t* soft, std::size_t length, std::uint8_t* bits,
                             unsigned threads = 1);

    // The same for `words` words that follow each other, with a result for each. Often faster.
    void decode_batch(const float* soft, std::size_t words, std::size_t length, std::uint8_t* bits,
                      conv_result* results);

    // In streaming mode: of the last stream.
    conv_signal signal() const;

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

// From `bit` on, bit i comes from the soft bits that follow the first offset + code_bits_in(i).
struct conv_alignment {
    std::int64_t bit;
    int offset;
};

// How things stand from `bit` on.
struct conv_change {
    std::int64_t bit;
    bool locked;
    double esn0;
    int offset; // as in conv_alignment, counted in the arranged soft bits
    // How the input is read: "I" or "-I"; or for each pair, as in "-Q, I". In "I, Q+1", Q is taken
    // from the next pair.
    std::string arrangement;
};

// What a stream decoder has done so far.
struct conv_totals {
    std::int64_t bits = 0;
    std::int64_t work = 0;
    std::int64_t uncertified_bits = 0;
    // Estimated from samples of the stream: the soft bits that are not erased, and those of them
    // whose sign the re-encoded output contradicts.
    std::int64_t compared = 0;
    std::int64_t corrected = 0;
};

// Decodes an endless stream in constant memory. The bits do not depend on how it is cut.
class MLDECODE_API conv_stream_decoder
{
public:
    explicit conv_stream_decoder(const conv_code& code, const conv_options& options = {});
    ~conv_stream_decoder();

    // Append to `bits` those that are now decided. finish() ends a stream or a burst. Another burst
    // may follow, with the count of bits running on, and reset() begins anew.
    void push(const float* soft, std::size_t count, std::vector<std::uint8_t>& bits);
    void push_bytes(const std::int8_t* soft, std::size_t count, std::vector<std::uint8_t>& bits);
    void finish(std::vector<std::uint8_t>& bits);
    void reset();

    // With `sync`: the first alignment and each change, since the last call.
    std::vector<conv_alignment> take_alignments();
    // Each change of lock or alignment since the last call. Each list keeps its latest 65,536.
    std::vector<conv_change> take_changes();
    conv_totals totals() const;
    conv_signal signal() const;

private:
    class implementation;
    std::unique_ptr<implementation> implementation_;
};

} // namespace gr::mldecode
