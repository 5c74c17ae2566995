// SPDX-License-Identifier: GPL-3.0-or-later

// What most bindings include, parsed once for all of them. A file still includes what it uses.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/sync_block.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
