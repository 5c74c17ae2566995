// SPDX-License-Identifier: GPL-3.0-or-later

// Divides by the polynomial a byte at a time, always highest term first. Reflection and the
// framing only decide in which order the frame's bits are read.

#include <gnuradio/mldecode/crc.h>

#include <algorithm>
#include <sstream>
#include <stdexcept>
#include <utility>

namespace gr::mldecode {
namespace {

using std::to_string;
constexpr std::uint64_t top_bit = std::uint64_t{1} << 63;

void check_fits(const char* name, std::uint64_t value, int width)
{
    if (width == 64 || value >> width == 0)
        return;
    std::ostringstream message;
    message << "the CRC's " << name << " 0x" << std::hex << value << std::dec << " has more than "
            << width << " bits";
    throw std::invalid_argument(message.str());
}

void check(const crc_parameters& crc, const crc_framing& framing)
{
    if (crc.width < 1 || crc.width > 64)
        throw std::invalid_argument("the CRC's width is " + to_string(crc.width) +
                                    ", but must be 1 to 64");
    if (crc.padding < 0 || crc.padding > 64)
        throw std::invalid_argument("the CRC's padding is " + to_string(crc.padding) +
                                    " bits, but must be 0 to 64");
    check_fits("polynomial", crc.polynomial, crc.width);
    check_fits("initial value", crc.initial, crc.width);
    check_fits("final xor", crc.final_xor, crc.width);
    if (crc.polynomial % 2 == 0)
        throw std::invalid_argument(
            "the CRC's polynomial is even, but must end in the term 1; write it highest term "
            "first and not reflected, as 0x1021 and not 0x8408");
    if (crc.width % 8 && framing.low_byte_first)
        throw std::invalid_argument("a CRC of " + to_string(crc.width) +
                                    " bits is not whole bytes, so it has no byte order");
    for (const std::uint8_t bit : framing.scrambler)
        if (bit > 1)
            throw std::invalid_argument("the scrambler's bits must be 0 or 1, but one is " +
                                        to_string(bit));
}

// Eight bits as a byte. The product gathers the lowest bit of each byte in its highest byte.
unsigned packed(const std::uint8_t* bits, bool first_is_highest)
{
    std::uint64_t spread = 0;
    for (int bit = 0; bit < 8; ++bit)
        spread |= std::uint64_t{bits[bit]} << 8 * bit;
    return (spread & 0x0101010101010101) *
               (first_is_highest ? 0x8040201008040201 : 0x0102040810204080) >>
           56;
}

// The first product and the mask set the bits apart in reverse order, and the second gathers them.
unsigned reflected(std::uint64_t byte)
{
    return (byte * 0x80200802 & 0x0884422110) * 0x0101010101 >> 32 & 0xFF;
}

} // namespace

crc_code::crc_code(const crc_parameters& parameters, crc_framing framing)
    : parameters_(parameters), framing_(std::move(framing))
{
    check(parameters_, framing_);
    for (std::uint64_t byte = 0; byte < 256; ++byte) {
        byte_remainders_[byte] = byte << 56;
        for (int bit = 0; bit < 8; ++bit)
            byte_remainders_[byte] = shifted(byte_remainders_[byte]);
    }

    const bool low_byte_first = width() % 8
                                    ? framing_.low_bit_first
                                    : framing_.low_byte_first.value_or(parameters_.reflect_output);
    for (int place = 0; place < width(); ++place) {
        const int within_byte = low_byte_first == framing_.low_bit_first ? place : place ^ 7;
        const int value_bit = low_byte_first ? within_byte : width() - 1 - within_byte;
        field_bits_[place] =
            top_bit >> (parameters_.reflect_output ? value_bit : width() - 1 - value_bit);
        if (parameters_.final_xor >> value_bit & 1)
            inverted_ |= field_bits_[place];
    }
}

std::uint64_t crc_code::shifted(std::uint64_t remainder) const
{
    return remainder << 1 ^ (remainder & top_bit ? parameters_.polynomial << (64 - width()) : 0);
}

std::uint64_t crc_code::padded(std::uint64_t remainder) const
{
    for (int bit = 0; bit < parameters_.padding; ++bit)
        remainder = shifted(remainder);
    return remainder;
}

std::uint64_t crc_code::remainder_of(const std::uint8_t* bits, std::size_t count) const
{
    const bool in_order = reads_in_order();
    std::uint64_t remainder = parameters_.initial << (64 - width());
    std::size_t done = 0;
    for (; done + 8 <= count; done += 8)
        remainder =
            remainder << 8 ^ byte_remainders_[remainder >> 56 ^ packed(bits + done, in_order)];
    for (; done < count; ++done)
        remainder = shifted(remainder ^ std::uint64_t{bits[done]} << 63);
    return padded(remainder) ^ inverted_;
}

std::uint64_t crc_code::of_bytes(const std::uint8_t* bytes, std::size_t count) const
{
    std::uint64_t remainder = parameters_.initial << (64 - width());
    for (std::size_t done = 0; done < count; ++done) {
        const unsigned byte = parameters_.reflect_input ? reflected(bytes[done]) : bytes[done];
        remainder = remainder << 8 ^ byte_remainders_[remainder >> 56 ^ byte];
    }
    remainder = padded(remainder) ^ inverted_;
    std::uint64_t value = 0;
    for (int bit = 0; bit < width(); ++bit)
        value |= (remainder >> (63 - bit) & 1)
                 << (parameters_.reflect_output ? bit : width() - 1 - bit);
    return value;
}

void crc_code::check_length(std::size_t count) const
{
    if (count < static_cast<std::size_t>(width()))
        throw std::invalid_argument("a frame of " + to_string(count) +
                                    " bits is shorter than its CRC of " + to_string(width()));
    if ((count - width()) % 8 && !reads_in_order())
        throw std::invalid_argument(
            "the " + to_string(count - width()) +
            " bits before the CRC are not whole bytes, and this CRC reads each byte from its other "
            "end; if it runs over the bits as they are sent, give it the bit order '" +
            (framing_.low_bit_first ? "msb'" : "lsb'"));
}

void crc_code::seal(std::uint8_t* bits, std::size_t count) const
{
    check_length(count);
    const std::size_t covered = count - width();
    const std::uint64_t remainder = remainder_of(bits, covered);
    for (int place = 0; place < width(); ++place)
        bits[covered + place] = (remainder & field_bits_[place]) != 0;
}

std::uint64_t crc_code::syndrome(const std::uint8_t* bits, std::size_t count) const
{
    check_length(count);
    const std::size_t covered = count - width();
    std::uint64_t difference = remainder_of(bits, covered);
    for (int place = 0; place < width(); ++place)
        difference ^= field_bits_[place] & (0 - std::uint64_t{bits[covered + place] & 1U});
    return difference;
}

std::vector<std::uint64_t> crc_code::flip_syndromes(std::size_t count) const
{
    check_length(count);
    const std::size_t covered = count - width();
    std::vector<std::uint64_t> changes(count);
    std::uint64_t remainder = padded(top_bit);
    for (std::size_t read = covered; read-- > 0;) {
        remainder = shifted(remainder);
        changes[reads_in_order() ? read : read ^ 7] = remainder;
    }
    std::copy_n(field_bits_.begin(), width(), changes.begin() + covered);
    return changes;
}

void crc_code::scramble(std::uint8_t* bits, std::size_t count) const
{
    const std::uint8_t* const sequence = framing_.scrambler.data();
    const std::size_t period = framing_.scrambler.size();
    for (std::size_t done = 0; period > 0 && done < count; done += period)
        for (std::size_t bit = 0, end = std::min(period, count - done); bit < end; ++bit)
            bits[done + bit] ^= sequence[bit];
}

std::size_t crc_code::safe_list_size() const
{
    // A random word passes once in 2^width, and 2^-10 is just under 1e-3.
    return std::size_t{1} << std::clamp(width() - 10, 0, 10);
}

} // namespace gr::mldecode
