// SPDX-License-Identifier: GPL-3.0-or-later

// Channels and noise variances as the MIMO blocks' ports, tags and messages carry them.
#pragma once

#include <gnuradio/gr_complex.h>
#include <gnuradio/io_signature.h>
#include <pmt/pmt.h>

#include <optional>
#include <string>
#include <vector>

namespace gr::mldecode::mimo {

// One port of vectors of `width` samples.
inline gr::io_signature::sptr vector_port(int width)
{
    return gr::io_signature::make(1, 1, width * int(sizeof(gr_complex)));
}

// Received vectors, and optionally their channels.
inline gr::io_signature::sptr received_ports(int transmit, int receive)
{
    const int size = receive * int(sizeof(gr_complex));
    return gr::io_signature::makev(1, 2, {size, transmit * size});
}

// An empty name gives a key that no tag has.
inline pmt::pmt_t tag_key(const std::string& name)
{
    return name.empty() ? pmt::cons(pmt::PMT_NIL, pmt::PMT_NIL) : pmt::intern(name);
}

// A message may be a PDU, or a (name, value) pair as GUI widgets send.
inline pmt::pmt_t payload(const pmt::pmt_t& message)
{
    return pmt::is_pair(message) ? pmt::cdr(message) : message;
}

// The entries of a vector of real or complex numbers. Empty for anything else.
inline std::vector<gr_complex> complex_entries(const pmt::pmt_t& value)
{
    const auto converted = [](const auto& entries) {
        return std::vector<gr_complex>(entries.begin(), entries.end());
    };
    if (pmt::is_c32vector(value))
        return pmt::c32vector_elements(value);
    if (pmt::is_c64vector(value))
        return converted(pmt::c64vector_elements(value));
    if (pmt::is_f32vector(value))
        return converted(pmt::f32vector_elements(value));
    if (pmt::is_f64vector(value))
        return converted(pmt::f64vector_elements(value));
    std::vector<gr_complex> entries;
    for (std::size_t i = 0; pmt::is_vector(value) && i < pmt::length(value); ++i) {
        const pmt::pmt_t entry = pmt::vector_ref(value, i);
        if (!pmt::is_complex(entry) && !pmt::is_real(entry) && !pmt::is_integer(entry))
            return {};
        entries.emplace_back(pmt::to_complex(entry));
    }
    return entries;
}

inline std::optional<double> real_number(const pmt::pmt_t& value)
{
    if (pmt::is_real(value) || pmt::is_integer(value))
        return pmt::to_double(value);
    return std::nullopt;
}

// The entries of a vector of real numbers. Empty for anything else.
inline std::vector<double> real_entries(const pmt::pmt_t& value)
{
    if (pmt::is_f64vector(value))
        return pmt::f64vector_elements(value);
    if (pmt::is_f32vector(value)) {
        const std::vector<float> entries = pmt::f32vector_elements(value);
        return {entries.begin(), entries.end()};
    }
    std::vector<double> entries;
    for (std::size_t i = 0; pmt::is_vector(value) && i < pmt::length(value); ++i) {
        const std::optional<double> entry = real_number(pmt::vector_ref(value, i));
        if (!entry)
            return {};
        entries.push_back(*entry);
    }
    return entries;
}

} // namespace gr::mldecode::mimo
