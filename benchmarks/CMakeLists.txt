# SPDX-License-Identifier: GPL-3.0-or-later

add_python_package(${CMAKE_CURRENT_SOURCE_DIR} gr_mldecode/benchmarks)

# Makes the next build configure again if the library has come or gone.
function(watch_for_library library)
    foreach(prefix IN LISTS CMAKE_PREFIX_PATH ITEMS /usr /usr/local)
        foreach(folder IN ITEMS lib lib64 lib/${CMAKE_LIBRARY_ARCHITECTURE})
            file(GLOB found CONFIGURE_DEPENDS ${prefix}/${folder}/lib${library}.*)
        endforeach()
    endforeach()
endfunction()

# Builds peers/NAME.cc, a C interface to another decoder, if the libraries that it needs are here.
# Peers are not installed, so that the module depends on none of them.
function(add_peer name)
    set(libraries "")
    foreach(library IN LISTS ARGN)
        if(TARGET ${library})
            list(APPEND libraries ${library})
            continue()
        endif()
        watch_for_library(${library})
        find_library(${library}_LIBRARY ${library})
        if(NOT ${library}_LIBRARY OR NOT EXISTS ${${library}_LIBRARY})
            unset(${library}_LIBRARY CACHE)
            return()
        endif()
        list(APPEND libraries ${${library}_LIBRARY})
    endforeach()
    add_library(peer-${name} MODULE peers/${name}.cc)
    target_link_libraries(peer-${name} PRIVATE ${libraries})
    set_target_properties(peer-${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
        CXX_VISIBILITY_PRESET default
        LIBRARY_OUTPUT_DIRECTORY ${staged_python}/gr_mldecode/benchmarks/peers)
endfunction()

add_peer(libfec_viterbi fec)
add_peer(libfec_reed_solomon fec)
add_peer(stock_kernel gnuradio::gnuradio-fec)
add_peer(itpp_sphere itpp)
add_peer(scalar_fht)
