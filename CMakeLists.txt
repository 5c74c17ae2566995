# SPDX-License-Identifier: GPL-3.0-or-later

cmake_minimum_required(VERSION 3.18)

file(STRINGS pyproject.toml version_line REGEX "^version = ")
string(REGEX MATCH "[0-9.]+" version "${version_line}")
project(gr-mldecode VERSION ${version} LANGUAGES C CXX)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS pyproject.toml)

if(WIN32)
    message(FATAL_ERROR "gr-mldecode does not support Windows.")
endif()
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
# Without contraction, a floating-point expression rounds alike on every instruction set.
add_compile_options(-Wall -Wextra -Wno-psabi -ffp-contract=off)

include(cmake/build_resources.cmake)

# A conda environment's GNU Radio must get its libraries from there, and not from the system.
if(DEFINED ENV{CONDA_PREFIX} AND EXISTS "$ENV{CONDA_PREFIX}/lib/cmake/gnuradio")
    list(APPEND CMAKE_PREFIX_PATH "$ENV{CONDA_PREFIX}")
endif()

find_package(Threads REQUIRED)
set(ENABLE_TESTING OFF CACHE BOOL "GNU Radio's C++ test support, which is not used here")
# GNU Radio's package sets both of these, whether or not the user has.
set(chosen_python "${PYTHON_EXECUTABLE}")
set(chosen_python_dir "${GR_PYTHON_DIR}")
include(cmake/gnuradio_policies.cmake NO_POLICY_SCOPE)
find_package(Gnuradio 3.10 REQUIRED COMPONENTS blocks fec)
if(Gnuradio_VERSION VERSION_LESS 3.10.5)
    message(FATAL_ERROR "gr-mldecode needs GNU Radio 3.10.5 or later, but this is "
                        "${Gnuradio_VERSION}. Debian 12 and Ubuntu 24.04 are new enough; "
                        "Ubuntu 22.04 is not.")
endif()
include(cmake/highway.cmake)
include(cmake/python.cmake)
include(cmake/destinations.cmake)

add_subdirectory(lib)
add_subdirectory(python/mldecode bindings)
add_subdirectory(gr-mldecode)
add_subdirectory(benchmarks)
include(cmake/tests.cmake)
# A folder of its own, because a folder's install rules run before those of its subfolders.
add_subdirectory(cmake/install)
