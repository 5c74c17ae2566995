# SPDX-License-Identifier: GPL-3.0-or-later

# The .deb that cpack makes.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The gr-mldecode project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Soft-decision maximum-likelihood decoders for GNU Radio")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
    "Viterbi, block-code, CCK and MIMO decoders as GNU Radio blocks, Python
functions, a C++ library and the gr-mldecode command.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_STRIP_FILES ON)
set(CPACK_SET_DESTDIR ON)
set(CPACK_INSTALL_PREFIX ${CMAKE_INSTALL_PREFIX})
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)

# dpkg-shlibdeps adds the libraries, whose names carry GNU Radio's version.
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
math(EXPR next_python "${PYTHON_VERSION_MINOR} + 1")
string(JOIN ", " CPACK_DEBIAN_PACKAGE_DEPENDS
    "gnuradio (>= ${Gnuradio_VERSION})" "python3 (>= 3.${PYTHON_VERSION_MINOR}~)"
    "python3 (<< 3.${next_python})" python3-matplotlib python3-numpy python3-scipy python3-soundfile
    python3-tqdm python3-yaml)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed")
set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA
    ${CMAKE_CURRENT_SOURCE_DIR}/postinst ${CMAKE_CURRENT_SOURCE_DIR}/prerm
    ${CMAKE_CURRENT_SOURCE_DIR}/triggers)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
