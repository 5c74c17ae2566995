// SPDX-License-Identifier: GPL-3.0-or-later

// Recognises polar and Reed-Muller codes by their generator.
#pragma once

#include "block/code/code_tables.h"

#include <string>

namespace gr::mldecode::block {

// Which rows of the Kronecker power of [1 0; 1 1] span the code. Empty if no choice does.
std::vector<std::uint8_t> unfrozen_rows(const code_tables& code);

// Why an algorithm for such codes cannot serve this one, or empty if it can.
std::string kronecker_obstacle(const code_tables& code);

} // namespace gr::mldecode::block
