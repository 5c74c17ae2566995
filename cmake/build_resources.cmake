# SPDX-License-Identifier: GPL-3.0-or-later

# Keeps a build within the machine's means.

# A binding takes about a gigabyte to compile, which a small board does not have for each core.
cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
math(EXPR jobs "${megabytes} / 1200")
if(jobs LESS 1)
    set(jobs 1)
elseif(jobs GREATER cores)
    set(jobs ${cores})
endif()
set_property(GLOBAL APPEND PROPERTY JOB_POOLS compilers=${jobs})
set(CMAKE_JOB_POOL_COMPILE compilers)
