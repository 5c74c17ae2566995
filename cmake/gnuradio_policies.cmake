# SPDX-License-Identifier: GPL-3.0-or-later

# GNU Radio's CMake package is older than these policies, and CMake warns unless they are chosen.

if(POLICY CMP0148)
    cmake_policy(SET CMP0148 OLD) # It needs FindPythonInterp and FindPythonLibs.
endif()
if(POLICY CMP0167)
    cmake_policy(SET CMP0167 NEW) # Boost's own package serves in place of FindBoost.
endif()
