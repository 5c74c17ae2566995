# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB_RECURSE block_sources CONFIGURE_DEPENDS gr/*.cc)
file(GLOB_RECURSE decoder_sources CONFIGURE_DEPENDS *.cc)
list(REMOVE_ITEM decoder_sources ${block_sources})

add_library(mldecode-decoders OBJECT ${decoder_sources})
target_include_directories(mldecode-decoders PRIVATE . ${PROJECT_SOURCE_DIR}/include)
target_link_libraries(mldecode-decoders PRIVATE hwy::hwy)
target_compile_definitions(mldecode-decoders PRIVATE ${highway_definitions})
target_precompile_headers(mldecode-decoders PRIVATE common/precompiled.h)

add_library(gnuradio-mldecode SHARED ${block_sources} $<TARGET_OBJECTS:mldecode-decoders>)
target_include_directories(gnuradio-mldecode
    PRIVATE .
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(gnuradio-mldecode
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
    PRIVATE hwy::hwy Threads::Threads)
target_compile_features(gnuradio-mldecode PUBLIC cxx_std_17)
target_precompile_headers(gnuradio-mldecode PRIVATE gr/precompiled.h)
if(SKBUILD)
    # A wheel holds no links, and nothing but the bindings beside it loads this copy.
    install(TARGETS gnuradio-mldecode LIBRARY DESTINATION ${library_dir})
else()
    set_target_properties(gnuradio-mldecode PROPERTIES
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
    install(TARGETS gnuradio-mldecode EXPORT targets LIBRARY DESTINATION ${library_dir})
endif()
