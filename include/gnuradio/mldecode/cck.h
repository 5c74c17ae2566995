// SPDX-License-Identifier: GPL-3.0-or-later

// Complementary code keying, as 802.11b sends it at 5.5 and 11 Mb/s, without GNU Radio.
//
// A symbol is 8 carrier-locked chips and 4 or 8 bits, one to a byte. A packet's first symbol is
// even and refers to phase 0. Bad arguments throw std::invalid_argument.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>

namespace gr::mldecode {

constexpr int cck_chips_per_symbol = 8;

// 8 for a rate of 11, and 4 for 5.5.
MLDECODE_API int cck_bits_per_symbol(double rate);

struct cck_options {
    double rate = 11;
    std::string algorithm = "auto"; // or "fht", "hybrid", "majority"
    double threshold = 2.0 / 3;     // tangent of the angle past which "hybrid" distrusts a vote
};

struct cck_totals {
    std::int64_t symbols = 0;
    std::int64_t work = 0;        // codewords examined: one by a vote, all by the transform
    std::int64_t fallbacks = 0;   // symbols whose vote was overruled by running the transform
    std::int64_t uncertified = 0; // symbols not proven to be the most likely

    cck_totals& operator+=(const cck_totals& more)
    {
        symbols += more.symbols;
        work += more.work;
        fallbacks += more.fallbacks;
        uncertified += more.uncertified;
        return *this;
    }
};

class MLDECODE_API cck_encoder
{
public:
    explicit cck_encoder(double rate = 11);

    // Continues the packet.
    void encode(const std::uint8_t* bits, std::size_t symbols, std::complex<float>* chips);

    // Begins a new packet.
    void restart();

private:
    int bits_per_symbol_;
    unsigned phase_ = 0;
    bool odd_ = false;
};

class MLDECODE_API cck_decoder
{
public:
    static std::unique_ptr<cck_decoder> make(const cck_options& options = {});
    virtual ~cck_decoder() = default;

    // Continues the packet, and returns the totals of this call.
    virtual cck_totals decode(const std::complex<float>* chips, std::size_t symbols,
                              std::uint8_t* bits) = 0;

    // Decodes whole packets of `symbols` each, and writes one entry of `totals` for each.
    // `threads` of 0 means one for each core.
    virtual void decode_packets(const std::complex<float>* chips, std::size_t packets,
                                std::size_t symbols, std::uint8_t* bits, cck_totals* totals,
                                unsigned threads) const = 0;

    // Begins a new packet.
    virtual void restart() = 0;

    // These take effect from the next symbol.
    virtual void set_algorithm(const std::string& algorithm) = 0;
    virtual void set_threshold(double threshold) = 0;
};

} // namespace gr::mldecode
