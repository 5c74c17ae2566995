# SPDX-License-Identifier: GPL-3.0-or-later

# Finds Highway, and sets highway_definitions so that each of its versions builds the same targets.

find_package(hwy 1.0 CONFIG QUIET)
if(NOT hwy_FOUND)
    message(FATAL_ERROR "gr-mldecode needs Highway 1.0 or later, with its CMake package. On Debian "
                        "and Ubuntu that is libhwy-dev, and under conda libhwy; name another with "
                        "-DCMAKE_PREFIX_PATH=.")
endif()

# No kernel uses AES, which a Raspberry Pi 3 or 4 lacks. Early versions have only the one NEON.
include(CheckCXXSymbolExists)
set(CMAKE_REQUIRED_LIBRARIES hwy::hwy)
check_cxx_symbol_exists(HWY_NEON_WITHOUT_AES hwy/targets.h MLDECODE_HAS_NEON_WITHOUT_AES)
unset(CMAKE_REQUIRED_LIBRARIES)
if(MLDECODE_HAS_NEON_WITHOUT_AES)
    set(neon HWY_NEON_WITHOUT_AES)
else()
    set(neon HWY_NEON)
endif()

set(MLDECODE_DISABLED_TARGETS "" CACHE STRING "More Highway targets to leave out, joined by |")
mark_as_advanced(MLDECODE_DISABLED_TARGETS)
# The kernels need a vector width that is known when compiling, which rules out SVE and RVV.
string(JOIN | disabled_targets
    "~(HWY_AVX3|HWY_AVX2|HWY_SSE4|${neon}|HWY_SCALAR)" ${MLDECODE_DISABLED_TARGETS})
set(highway_definitions
    "HWY_DISABLED_TARGETS=(${disabled_targets})"
    # These keep the scalar kernels, whatever the compiler and its baseline.
    HWY_COMPILE_ALL_ATTAINABLE HWY_BROKEN_EMU128=1)
