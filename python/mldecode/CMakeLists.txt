# SPDX-License-Identifier: GPL-3.0-or-later

add_python_package(${CMAKE_CURRENT_SOURCE_DIR} gnuradio/mldecode)

# Ahead of GNU Radio's own package, so that an installed mldecode does not hide the one built here.
file(CONFIGURE OUTPUT ${staged_python}/gnuradio/__init__.py
    CONTENT "import pkgutil\n\n__path__ = pkgutil.extend_path(__path__, __name__)\n")

path_between(library_from_bindings ${bindings_dir} ${library_dir})

# Each folder of bindings/ becomes one extension module in gnuradio.mldecode._native.
file(GLOB modules CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR}/bindings bindings/*)
list(FILTER modules EXCLUDE REGEX "\\.")
list(GET modules 0 first_module)
foreach(module IN LISTS modules)
    file(GLOB sources CONFIGURE_DEPENDS bindings/${module}/*.cc)
    pybind11_add_module(bindings-${module} NO_EXTRAS ${sources})
    target_include_directories(bindings-${module} PRIVATE bindings ${PROJECT_SOURCE_DIR}/lib)
    target_link_libraries(bindings-${module} PRIVATE gnuradio-mldecode)
    # No hot loop lives in a binding, and this halves the time to compile one.
    target_compile_options(bindings-${module} PRIVATE -O1)
    # The modules can share a precompiled header only while they define the same macros.
    target_compile_definitions(bindings-${module} PRIVATE
        MLDECODE_VERSION="${PROJECT_VERSION}" ${pybind11_definitions})
    set_target_properties(bindings-${module} PROPERTIES DEFINE_SYMBOL "")
    if(module STREQUAL first_module)
        target_precompile_headers(bindings-${module} PRIVATE bindings/precompiled.h)
    else()
        target_precompile_headers(bindings-${module} REUSE_FROM bindings-${first_module})
    endif()
    set_target_properties(bindings-${module} PROPERTIES OUTPUT_NAME ${module}
        LIBRARY_OUTPUT_DIRECTORY ${staged_python}/gnuradio/mldecode/_native
        INSTALL_RPATH "${own_folder}/${library_from_bindings}")
    install(TARGETS bindings-${module} LIBRARY DESTINATION ${bindings_dir})
endforeach()
