// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes one word from its soft bits: as a hard-decision decoder does and, only if that fails, by
// the soft search.
#pragma once

#include "reed_solomon/reed_solomon.h"

#include <gnuradio/mldecode/reed_solomon_code.h>

namespace gr::mldecode {

// `word` gets the codeword's bytes, or the hard decisions if it fails.
template <class Code>
reed_solomon_report decode_word(const Code& code, const float* soft, std::int64_t max_work,
                                std::vector<std::uint8_t>& word);

} // namespace gr::mldecode
