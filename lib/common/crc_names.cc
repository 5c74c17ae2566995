// SPDX-License-Identifier: GPL-3.0-or-later

// The usual CRCs. Their parameters are those of Cook's "Catalogue of parametrised CRC algorithms",
// for 5G NR those of 3GPP TS 38.212, section 5.1, and for FT8 those that signals on the air pass.

#include <gnuradio/mldecode/crc.h>

#include <iterator>
#include <sstream>
#include <stdexcept>

namespace gr::mldecode {
namespace {

struct named_crc {
    const char* names; // with spaces between them
    crc_parameters parameters;
};

constexpr named_crc catalogue[] = {
    {"crc-6-nr", {6, 0x21, 0, 0, false, false}},
    {"crc-8-lte", {8, 0x9B, 0, 0, false, false}},
    {"crc-8-bluetooth", {8, 0xA7, 0, 0, true, true}},
    {"crc-8-dvb-s2", {8, 0xD5, 0, 0, false, false}},
    {"crc-8-smbus crc-8", {8, 0x07, 0, 0, false, false}},
    {"crc-11-nr", {11, 0x621, 0, 0, false, false}},
    {"crc-14-ft8 crc-14-ft4 ft8", {14, 0x2757, 0, 0, false, false, 5}},
    // To radio engineers and to us, "crc-16-ccitt" is this one, with the check value 0x29B1. The
    // catalogue gives that name to the next, with 0x2189.
    {"crc-16-ccitt crc-16-ccsds crc-16-ibm-3740 crc-16-ccitt-false crc-16-autosar",
     {16, 0x1021, 0xFFFF, 0, false, false}},
    {"crc-16-kermit crc-16-ccitt-true crc-16-bluetooth", {16, 0x1021, 0, 0, true, true}},
    {"crc-16-x25 crc-16-ibm-sdlc crc-16-iso-hdlc", {16, 0x1021, 0xFFFF, 0xFFFF, true, true}},
    {"crc-16-lte crc-16-xmodem crc-16-nr", {16, 0x1021, 0, 0, false, false}},
    {"crc-16-genibus crc-16-darc crc-16-epc", {16, 0x1021, 0xFFFF, 0xFFFF, false, false}},
    {"crc-16-gsm", {16, 0x1021, 0, 0xFFFF, false, false}},
    {"crc-16-mcrf4xx", {16, 0x1021, 0xFFFF, 0, true, true}},
    {"crc-16-spi-fujitsu crc-16-aug-ccitt", {16, 0x1021, 0x1D0F, 0, false, false}},
    {"crc-16-arc arc", {16, 0x8005, 0, 0, true, true}},
    {"crc-16-cms", {16, 0x8005, 0xFFFF, 0, false, false}},
    {"crc-16-modbus", {16, 0x8005, 0xFFFF, 0, true, true}},
    {"crc-16-umts crc-16-buypass", {16, 0x8005, 0, 0, false, false}},
    {"crc-16-en-13757", {16, 0x3D65, 0, 0xFFFF, false, false}},
    {"crc-16-m17", {16, 0x5935, 0xFFFF, 0, false, false}},
    {"crc-24-lte-a crc-24-nr-a crc-24a crc-24q", {24, 0x864CFB, 0, 0, false, false}},
    {"crc-24-lte-b crc-24-nr-b crc-24b", {24, 0x800063, 0, 0, false, false}},
    {"crc-24-nr-c crc-24c", {24, 0xB2B117, 0, 0, false, false}},
    {"crc-24-ble", {24, 0x00065B, 0x555555, 0, true, true}},
    {"crc-32 crc-32-iso-hdlc", {32, 0x04C11DB7, 0xFFFFFFFF, 0xFFFFFFFF, true, true}},
    {"crc-32-bzip2", {32, 0x04C11DB7, 0xFFFFFFFF, 0xFFFFFFFF, false, false}},
    {"crc-32-mpeg-2", {32, 0x04C11DB7, 0xFFFFFFFF, 0, false, false}},
    {"crc-32c crc-32-iscsi crc-32-castagnoli",
     {32, 0x1EDC6F41, 0xFFFFFFFF, 0xFFFFFFFF, true, true}},
    {"crc-40-gsm", {40, 0x0004820009, 0, 0xFFFFFFFFFF, false, false}},
};

std::vector<std::string> names_of(const named_crc& entry)
{
    std::istringstream words(entry.names);
    return {std::istream_iterator<std::string>(words), {}};
}

// Catalogues write "CRC-16/X-25", and people "crc16_x25".
std::string letters_and_digits(const std::string& name)
{
    std::string kept;
    for (const char letter : name) {
        if (letter >= 'A' && letter <= 'Z')
            kept += static_cast<char>(letter - 'A' + 'a');
        else if (std::string("-_/. ").find(letter) == std::string::npos)
            kept += letter;
    }
    return kept;
}

} // namespace

crc_parameters crc_named(const std::string& name)
{
    std::string known;
    for (const named_crc& entry : catalogue) {
        const std::vector<std::string> names = names_of(entry);
        for (const std::string& alias : names)
            if (letters_and_digits(alias) == letters_and_digits(name))
                return entry.parameters;
        known += (known.empty() ? "'" : ", '") + names[0] + "'";
    }
    throw std::invalid_argument("unknown CRC '" + name + "'; give its parameters, or choose from " +
                                known);
}

std::vector<std::string> crc_names()
{
    std::vector<std::string> names;
    for (const named_crc& entry : catalogue)
        for (const std::string& name : names_of(entry))
            names.push_back(name);
    return names;
}

} // namespace gr::mldecode
