// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/mldecode/crc.h>

namespace {

using namespace gr::mldecode;
using bit_rows = dense_array<std::uint8_t>;

template <void (crc_code::*Change)(std::uint8_t*, std::size_t) const>
bit_rows with_each_changed(const crc_code& crc, const bit_rows& frames)
{
    bit_rows changed({frames.shape(0), frames.shape(1)}, frames.data());
    for (py::ssize_t frame = 0; frame < frames.shape(0); ++frame)
        (crc.*Change)(changed.mutable_data() + frame * frames.shape(1), frames.shape(1));
    return changed;
}

py::array_t<bool> which_pass(const crc_code& crc, const bit_rows& frames)
{
    crc.check_length(frames.shape(1));
    py::array_t<bool> passes(frames.shape(0));
    for (py::ssize_t frame = 0; frame < frames.shape(0); ++frame)
        passes.mutable_at(frame) = crc.syndrome(frames.data(frame), frames.shape(1)) == 0;
    return passes;
}

} // namespace

PYBIND11_MODULE(crc, module)
{
    module.def("crc_names", &crc_names);
    module.def("crc_named", [](const std::string& name) {
        const crc_parameters crc = crc_named(name);
        return py::make_tuple(crc.width, crc.polynomial, crc.initial, crc.final_xor,
                              crc.reflect_input, crc.reflect_output, crc.padding);
    });
    py::class_<crc_parameters>(module, "CrcParameters")
        .def(py::init<int, std::uint64_t, std::uint64_t, std::uint64_t, bool, bool, int>());
    py::class_<crc_framing>(module, "CrcFraming")
        .def(py::init<bool, std::optional<bool>, std::vector<std::uint8_t>>());
    py::class_<crc_code>(module, "Crc")
        .def(py::init<const crc_parameters&, crc_framing>())
        .def("of_bytes",
             [](const crc_code& crc, const bit_rows& bytes) {
                 return crc.of_bytes(bytes.data(), bytes.size());
             })
        .def("check_length", &crc_code::check_length)
        .def("sealed", &with_each_changed<&crc_code::seal>)
        .def("scrambled", &with_each_changed<&crc_code::scramble>)
        .def("passes", &which_pass)
        .def("safe_list_size", &crc_code::safe_list_size);
}
