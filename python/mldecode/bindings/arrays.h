// SPDX-License-Identifier: GPL-3.0-or-later

// NumPy arrays as the bindings take them. The Python layer has checked values and shapes.
#pragma once

#include "interruptible.h"

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

template <class Element>
using dense_array = py::array_t<Element, py::array::c_style | py::array::forcecast>;
