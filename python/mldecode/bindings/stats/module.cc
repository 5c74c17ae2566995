// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/mldecode/stats_to_stream.h>

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

PYBIND11_MODULE(stats, module)
{
    using gr::mldecode::stats_to_stream;
    pybind11::class_<stats_to_stream, gr::sync_block, gr::block, gr::basic_block,
                     stats_to_stream::sptr>(module, "stats_to_stream")
        .def(pybind11::init(&stats_to_stream::make));
}
