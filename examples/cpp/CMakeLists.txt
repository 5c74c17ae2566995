# SPDX-License-Identifier: GPL-3.0-or-later

cmake_minimum_required(VERSION 3.18)
project(decode_frame LANGUAGES C CXX)

find_package(gnuradio-mldecode REQUIRED)
add_executable(decode_frame decode_frame.cc)
target_link_libraries(decode_frame PRIVATE gnuradio::gnuradio-mldecode)
