// SPDX-License-Identifier: GPL-3.0-or-later

// A convolutional code of rate 1/n, recursive or not, punctured or not, and its encoder.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace gr::mldecode {

// How a word begins and ends, as for fec.cc_encoder. Puncturing starts anew with each word.
enum class conv_mode {
    streaming,  // has no end, and may be joined anywhere
    terminated, // ends with K - 1 steps that lead back to the start state
    truncated,  // begins in the start state, and just stops
    tailbiting, // begins in the state in which it ends
};

MLDECODE_API conv_mode conv_mode_named(const std::string& name);

// A step is one information bit going in, and its code bits coming out.
class MLDECODE_API conv_code
{
public:
    // Bit 0 of a polynomial taps the newest input, and a negative polynomial inverts its output.
    // `puncture` has a row for each polynomial and a column for each step of its period; 1 keeps.
    // Throws std::invalid_argument.
    conv_code(std::int64_t k, std::vector<std::int64_t> polys,
              std::vector<std::vector<std::int64_t>> puncture = {});

    // The same code with this feedback polynomial; 1 means none. The register's input is then the
    // information bit plus the older inputs that it taps, and an output with the same polynomial is
    // systematic. Throws std::invalid_argument.
    conv_code with_feedback(std::int64_t feedback) const;
    std::uint32_t feedback() const { return feedback_; }
    bool recursive() const { return feedback_ != 1; }

    int k() const { return k_; }
    const std::vector<std::int64_t>& polys() const { return polys_; }

    // Steps in a puncturing period, and code bits that are sent in one.
    int period() const { return static_cast<int>(sent_before_.size()) - 1; }
    int sent_per_period() const { return sent_before_.back(); }
    bool punctured() const
    {
        return sent_per_period() != period() * static_cast<int>(polys_.size());
    }
    double rate() const { return static_cast<double>(period()) / sent_per_period(); }

    // For each code bit sent in a period, its place among all of that period's code bits.
    const std::vector<int>& sent_places() const { return sent_places_; }

    // How many code bits the first `steps` steps send, and how many whole steps `count` of them
    // hold.
    std::int64_t code_bits_in(std::int64_t steps) const;
    std::int64_t steps_in(std::int64_t count) const;

    // The length of the word for `bits` information bits, and the reverse. Outside streaming mode,
    // the reverse throws std::invalid_argument if no word has that length. A recursive code has no
    // tail-biting words of some lengths, which encode() refuses too.
    std::size_t word_length(std::size_t bits, conv_mode mode) const;
    std::size_t bits_in_word(std::size_t length, conv_mode mode) const;

    // Writes word_length(count, mode) code bits. A state's bit 0 is the register's newest input.
    void encode(const std::uint8_t* bits, std::size_t count, conv_mode mode,
                std::uint8_t* code_bits, std::uint32_t start_state = 0) const;

private:
    int k_;
    std::vector<std::int64_t> polys_;
    std::vector<int> sent_before_;
    std::vector<int> sent_places_;
    std::uint32_t feedback_ = 1;
};

} // namespace gr::mldecode
