# SPDX-License-Identifier: GPL-3.0-or-later

add_python_package(${CMAKE_CURRENT_SOURCE_DIR}/gr_mldecode gr_mldecode)

# pip writes a launcher of its own.
if(NOT SKBUILD)
    path_between(packages_from_launcher ${CMAKE_INSTALL_BINDIR} ${python_dir})
    configure_file(gr-mldecode.in gr-mldecode @ONLY)
    install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/gr-mldecode DESTINATION ${CMAKE_INSTALL_BINDIR})
endif()
