# SPDX-License-Identifier: GPL-3.0-or-later

# Bindings built with another pybind11 or compiler ABI than GNU Radio's compile, and then fail on
# import with "referenced unknown base type". This catches that before the build.

function(find_gnuradio_binding result)
    set(program "from gnuradio.gr import gr_python; print(gr_python.__file__)")
    # -E leaves out the PYTHONPATH through which pip hides the system's packages.
    foreach(flag IN ITEMS -B -BE)
        execute_process(COMMAND ${gnuradio_python} ${flag} -c "${program}"
            OUTPUT_VARIABLE binding OUTPUT_STRIP_TRAILING_WHITESPACE
            RESULT_VARIABLE failed ERROR_QUIET)
        if(NOT failed)
            set(${result} "${binding}" PARENT_SCOPE)
            return()
        endif()
    endforeach()
    message(FATAL_ERROR "${gnuradio_python} cannot import GNU Radio. Name the Python that can "
                        "with -DPYTHON_EXECUTABLE=; on Debian it is /usr/bin/python3.")
endfunction()

# A distribution may rename the ABI with macros, which its GrPybind.cmake defines for every module.
# Conda-forge empties the compiler's part of the name, so that any version of the compiler will do.
function(read_pybind11_definitions result)
    set(definitions "")
    if(EXISTS ${Gnuradio_DIR}/GrPybind.cmake)
        file(READ ${Gnuradio_DIR}/GrPybind.cmake text)
        string(REGEX REPLACE "#[^\n]*" "" text "${text}")
        string(REGEX MATCHALL "PYBIND11_[A-Z0-9_]+=(\"[^\"]*\"|[A-Za-z0-9_]+)" definitions "${text}")
        list(REMOVE_DUPLICATES definitions)
    endif()
    set(${result} "${definitions}" PARENT_SCOPE)
endfunction()

# Both sides carry the ABI's name as a string.
function(read_abi_name result binary)
    file(STRINGS ${binary} name REGEX "__pybind11_internals_v" LIMIT_COUNT 1)
    string(REGEX MATCH "__pybind11_internals_v.*__" name "${name}")
    set(${result} "${name}" PARENT_SCOPE)
endfunction()

function(check_python_abi)
    find_gnuradio_binding(binding)
    if(binding MATCHES "\\.cpython-([0-9]+)" AND
       NOT CMAKE_MATCH_1 STREQUAL "${PYTHON_VERSION_MAJOR}${PYTHON_VERSION_MINOR}")
        message(FATAL_ERROR
            "GNU Radio was not built for Python ${PYTHON_VERSION_MAJOR}.${PYTHON_VERSION_MINOR}. "
            "Install into a venv made by '${gnuradio_python} -m venv --system-site-packages'.")
    endif()

    set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/pybind11_abi)
    set(macros "")
    foreach(definition IN LISTS pybind11_definitions)
        string(REGEX REPLACE "^([^=]+)=(.*)" "#define \\1 \\2\n" macro "${definition}")
        string(APPEND macros "${macro}")
    endforeach()
    file(WRITE ${probe}.cc "${macros}#include <pybind11/detail/internals.h>\n"
                           "extern const char abi_name[] = PYBIND11_INTERNALS_ID;\n")
    set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
    try_compile(compiled ${probe} ${probe}.cc CMAKE_FLAGS
        "-DINCLUDE_DIRECTORIES=${pybind11_INCLUDE_DIRS}" COPY_FILE ${probe}.a OUTPUT_VARIABLE log)
    if(NOT compiled)
        message(FATAL_ERROR "pybind11 does not compile; are Python's headers installed?\n${log}")
    endif()
    read_abi_name(ours ${probe}.a)
    read_abi_name(theirs ${binding})
    if(theirs AND NOT ours STREQUAL theirs)
        message(FATAL_ERROR
            "GNU Radio's bindings have the ABI ${theirs}, but pybind11 ${pybind11_VERSION} from "
            "${pybind11_DIR} and ${CMAKE_CXX_COMPILER} give ${ours}. In a new build folder, use "
            "your distribution's pybind11 (-Dpybind11_DIR=) and the compiler that "
            "'gnuradio-config-info --cxx' names (CXX=). Under conda, install pybind11 and "
            "cxx-compiler into GNU Radio's environment, and activate it.")
    endif()
endfunction()

read_pybind11_definitions(pybind11_definitions)
set(abi_inputs "${PYTHON_EXECUTABLE};${pybind11_DIR};${CMAKE_CXX_COMPILER};${pybind11_definitions}")
if(NOT "${MLDECODE_ABI_CHECKED}" STREQUAL "${abi_inputs}")
    check_python_abi()
    set(MLDECODE_ABI_CHECKED "${abi_inputs}" CACHE INTERNAL "")
endif()
