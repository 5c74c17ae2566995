// SPDX-License-Identifier: GPL-3.0-or-later

// Reads the signal fields, and tells the kinds of PPDU apart by which symbols are turned onto the
// quadrature axis.
#pragma once

#include "conv/bare_decoder.h"
#include "wifi/ofdm/signal/fields.h"
#include "wifi/ofdm/signal/ppdu.h"

namespace gr::mldecode::ofdm {

enum class verdict {
    readable,
    empty, // a sounding PPDU without data
    bad_header,
    ldpc,
    stbc,
    wide,
    greenfield,
    later,
    too_many_streams,
};
constexpr std::size_t verdicts = static_cast<std::size_t>(verdict::too_many_streams) + 1;

class header_reader
{
public:
    header_reader();

    // Takes the PPDU's synchronisation, and fills in the rest. It reads up to ht_signal_end.
    verdict read(const sample_store& samples, ppdu& found);

private:
    enum class axis { in_phase, quadrature };

    void equalise(const sample_store& samples, ppdu& found);
    axis axis_of(int first_symbol, int count) const;
    // A field with a symbol on each of these axes. Empty if it fits the symbols too badly.
    std::optional<bits> decode(int first_symbol, std::initializer_list<axis> axes);
    bool passes_crc(int first_symbol, std::initializer_list<axis> axes);
    verdict read_ht_signal(int antennas, ppdu_format& format);

    conv::bare_decoder decoder_;
    // The three symbols after the training, with the antennas combined.
    std::array<spectrum, 3> symbols_;
};

} // namespace gr::mldecode::ofdm
