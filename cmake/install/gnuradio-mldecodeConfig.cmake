# SPDX-License-Identifier: GPL-3.0-or-later

# find_package(gnuradio-mldecode) defines the target gnuradio::gnuradio-mldecode.

include(CMakeFindDependencyMacro)
if(NOT TARGET gnuradio::gnuradio-fec)
    include(${CMAKE_CURRENT_LIST_DIR}/gnuradio_policies.cmake NO_POLICY_SCOPE)
    find_dependency(Gnuradio 3.10 COMPONENTS blocks fec)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/gnuradio-mldecodeTargets.cmake)
