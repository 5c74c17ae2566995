# SPDX-License-Identifier: GPL-3.0-or-later

# Where each kind of file is installed. The parts find each other by relative paths, so an
# installation works under any prefix and can be moved.

include(GNUInstallDirs)

if(SKBUILD)
    set(python_dir .)
    set(library_dir ${python_dir}/gnuradio/mldecode/_native)
    set(data_dir ${SKBUILD_DATA_DIR}/share)
else()
    set(library_dir ${CMAKE_INSTALL_LIBDIR})
    set(data_dir ${CMAKE_INSTALL_DATADIR})
    set(python_dir "${chosen_python_dir}")
    if(NOT python_dir)
        # GNU Radio's own choice is a folder that Debian's Python does not search under /usr.
        execute_process(COMMAND ${PYTHON_EXECUTABLE} -c [[
import os, site, sys
prefix = sys.argv[1]
searched = [os.path.relpath(folder, prefix) for folder in site.getsitepackages()]
usual = "lib/python%d.%d/site-packages" % sys.version_info[:2]
print(next((folder for folder in searched if folder.startswith("lib")), usual), end="")
]] ${CMAKE_INSTALL_PREFIX} OUTPUT_VARIABLE python_dir)
    endif()
endif()
set(bindings_dir ${python_dir}/gnuradio/mldecode/_native)
set(blocks_dir ${data_dir}/gnuradio/grc/blocks)

function(path_between result from to)
    get_filename_component(from ${from} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    get_filename_component(to ${to} ABSOLUTE BASE_DIR ${CMAKE_INSTALL_PREFIX})
    file(RELATIVE_PATH path ${from} ${to})
    set(${result} "${path}" PARENT_SCOPE)
endfunction()

# How an rpath names the folder of the file that holds it.
if(APPLE)
    set(own_folder @loader_path)
else()
    set(own_folder $ORIGIN)
endif()
# A GNU Radio that was built from source may lie where the loader does not look.
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)
