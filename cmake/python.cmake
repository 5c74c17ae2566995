# SPDX-License-Identifier: GPL-3.0-or-later

# Chooses the Python, and stages packages in the build folder under their import names.

set(gnuradio_python "${PYTHON_EXECUTABLE}")
if(chosen_python)
    set(PYTHON_EXECUTABLE "${chosen_python}")
endif()
# pip builds in an environment that hides GNU Radio, so there its own Python answers for it.
if(NOT SKBUILD)
    set(gnuradio_python "${PYTHON_EXECUTABLE}")
endif()

find_package(pybind11 CONFIG REQUIRED)
include(${CMAKE_CURRENT_LIST_DIR}/python_abi.cmake)
# pip installs the packages itself, and a cross-compiler's Python is not the user's.
if(NOT SKBUILD AND NOT CMAKE_CROSSCOMPILING)
    include(${CMAKE_CURRENT_LIST_DIR}/python_packages.cmake)
endif()

set(staged_python ${PROJECT_BINARY_DIR}/python)

# Links the Python files under `source` into the build folder as `package`, so edits count at once.
function(add_python_package source package)
    file(GLOB_RECURSE files CONFIGURE_DEPENDS RELATIVE ${source}
        ${source}/*.py ${source}/*.pyi ${source}/py.typed)
    file(GLOB_RECURSE staged ${staged_python}/${package}/*.py ${staged_python}/${package}/*.pyi)
    foreach(link IN LISTS staged)
        if(NOT EXISTS ${link})
            file(REMOVE ${link})
        endif()
    endforeach()
    foreach(file IN LISTS files)
        get_filename_component(folder ${package}/${file} DIRECTORY)
        file(MAKE_DIRECTORY ${staged_python}/${folder})
        file(CREATE_LINK ${source}/${file} ${staged_python}/${package}/${file} SYMBOLIC)
        install(FILES ${source}/${file} DESTINATION ${python_dir}/${folder})
    endforeach()
endfunction()
