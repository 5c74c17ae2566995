# SPDX-License-Identifier: GPL-3.0-or-later

# What is installed beside the code: GRC blocks, examples, headers and the CMake package.

install(DIRECTORY ${PROJECT_SOURCE_DIR}/grc/ DESTINATION ${blocks_dir}
    FILES_MATCHING PATTERN *.yml)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples/ DESTINATION ${data_dir}/gnuradio/examples/mldecode
    PATTERN __pycache__ EXCLUDE PATTERN build EXCLUDE)
if(SKBUILD)
    return()
endif()

install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${PROJECT_SOURCE_DIR}/LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

include(CMakePackageConfigHelpers)
set(package_dir ${library_dir}/cmake/gnuradio-mldecode)
write_basic_package_version_file(gnuradio-mldecodeConfigVersion.cmake
    COMPATIBILITY SameMajorVersion)
install(EXPORT targets NAMESPACE gnuradio:: FILE gnuradio-mldecodeTargets.cmake
    DESTINATION ${package_dir})
install(FILES gnuradio-mldecodeConfig.cmake ../gnuradio_policies.cmake
    ${CMAKE_CURRENT_BINARY_DIR}/gnuradio-mldecodeConfigVersion.cmake DESTINATION ${package_dir})

# Under DESTDIR, the files are on their way to a package, and this machine's settings say nothing.
install(CODE "
    if(NOT DEFINED ENV{DESTDIR} OR \"\$ENV{DESTDIR}\" STREQUAL \"\")
        execute_process(COMMAND [[${PYTHON_EXECUTABLE}]]
            [[${PROJECT_SOURCE_DIR}/gr-mldecode/gr_mldecode/shell_settings.py]]
            \"\${CMAKE_INSTALL_PREFIX}\" [[${CMAKE_INSTALL_BINDIR}]] [[${python_dir}]] [[${blocks_dir}]])
    endif()")

include(debian.cmake)
