# SPDX-License-Identifier: GPL-3.0-or-later

# Lets ctest run the pytest suite on this build folder: one test for each file of tests/.

enable_testing()
file(GLOB_RECURSE test_files CONFIGURE_DEPENDS RELATIVE ${PROJECT_SOURCE_DIR}/tests
    ${PROJECT_SOURCE_DIR}/tests/test_*.py)
set(test_environment
    MLDECODE_BUILT=${PROJECT_BINARY_DIR}
    PYTHONPATH=${staged_python}:${PROJECT_BINARY_DIR}/site
    GRC_BLOCKS_PATH=${PROJECT_SOURCE_DIR}/grc
    OPENBLAS_NUM_THREADS=1)
foreach(file IN LISTS test_files)
    string(REGEX REPLACE "test_([^/]*)\\.py$" "\\1" name ${file})
    add_test(NAME ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
        COMMAND ${PYTHON_EXECUTABLE} -m pytest --numprocesses=0 tests/${file})
    # pytest exits with 5 when a file skips itself for want of an optional package.
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "${test_environment}" SKIP_RETURN_CODE 5)
endforeach()
