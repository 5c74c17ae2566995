// SPDX-License-Identifier: GPL-3.0-or-later

// Cuts a PSDU into its MPDUs, and checks their FCS.
#pragma once

#include "wifi/ofdm/signal/fields.h"

namespace gr::mldecode::ofdm {

struct subframe {
    std::size_t first = 0, end = 0; // in the PSDU, with any delimiter
    bytes mpdu;
    bool fcs_ok = false;
    bool rescued = false;
};

// In order. Bytes of an A-MPDU that no delimiter accounts for make a subframe too.
std::vector<subframe> split_psdu(const bytes& psdu, bool aggregated);

// Adds the good ones among `more` that `known` lacks, in place of any bad ones that they overlap.
void merge_good(std::vector<subframe> more, std::vector<subframe>& known);

} // namespace gr::mldecode::ofdm
