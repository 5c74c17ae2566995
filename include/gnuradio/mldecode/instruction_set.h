// SPDX-License-Identifier: GPL-3.0-or-later

// The instruction set that the vector kernels use. It is the best one that the processor runs,
// unless the environment variable MLDECODE_ISA names another.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <string>
#include <vector>

namespace gr::mldecode {

// Those that this processor runs, best first, of "avx512", "avx2", "sse4", "neon" and "scalar".
MLDECODE_API std::vector<std::string> instruction_sets();

// The one in use. Throws std::invalid_argument if MLDECODE_ISA names none of the above.
MLDECODE_API std::string instruction_set();

// Switches the whole process, for tests and benchmarks. No decoder may be alive meanwhile.
MLDECODE_API void set_instruction_set(const std::string& name);

} // namespace gr::mldecode
