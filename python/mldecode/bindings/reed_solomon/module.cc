// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/mldecode/reed_solomon_code.h>

using namespace gr::mldecode;

namespace {

using bit_array = dense_array<std::uint8_t>;

reed_solomon_code make_code(int n, int k, int field, std::optional<int> first_root,
                            std::optional<int> root_step, bool dual_basis)
{
    return reed_solomon_code(n, k, {field, first_root, root_step, dual_basis});
}

bit_array encode(const reed_solomon_code& code, const bit_array& bits)
{
    const py::ssize_t count = bits.size() / 8 / code.k();
    bit_array codewords(count * 8 * code.n());
    std::uint8_t* const out = codewords.mutable_data();
    {
        const interruptible running;
        code.encode(bits.data(), count, out);
    }
    return codewords;
}

py::tuple decode(const reed_solomon_code& code, const reed_solomon_options& options,
                 const dense_array<float>& soft)
{
    const reed_solomon_decoder decoder(code, options);
    const py::ssize_t count = soft.size() / 8 / code.n();
    bit_array bits(count * 8 * code.k());
    bit_array codewords(soft.size());
    py::array_t<reed_solomon_report> reports(count);
    const std::tuple out{bits.mutable_data(), codewords.mutable_data(), reports.mutable_data()};
    {
        const interruptible running;
        decoder.decode(soft.data(), count, std::get<0>(out), std::get<1>(out), std::get<2>(out));
    }
    return py::make_tuple(bits, codewords, reports);
}

} // namespace

PYBIND11_MODULE(reed_solomon, module)
{
    PYBIND11_NUMPY_DTYPE(reed_solomon_report, work, distance, corrections, corrected, certified,
                         failed);

    py::class_<reed_solomon_code>(module, "Code")
        .def(py::init(&make_code))
        .def_property_readonly("first_root", &reed_solomon_code::first_root)
        .def_property_readonly("root_step", &reed_solomon_code::root_step);
    py::class_<reed_solomon_options>(module, "Options")
        .def(py::init<>())
        .def_readwrite("algorithm", &reed_solomon_options::algorithm)
        .def_readwrite("max_work", &reed_solomon_options::max_work)
        .def_readwrite("threads", &reed_solomon_options::threads);
    module.def("encode", &encode);
    module.def("decode", &decode);
}
