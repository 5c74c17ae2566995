// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/mldecode/cck_demodulator.h>
#include <gnuradio/mldecode/cck_modulator.h>

namespace {

using namespace gr::mldecode;
using without_gil = py::call_guard<py::gil_scoped_release>;

// `bits` has one row for each packet.
dense_array<gr_complex> modulate(const dense_array<std::uint8_t>& bits, double rate)
{
    const py::ssize_t packets = bits.shape(0), symbols = bits.shape(1) / cck_bits_per_symbol(rate);
    dense_array<gr_complex> chips({packets, symbols * cck_chips_per_symbol});
    gr_complex* out = chips.mutable_data();
    {
        const interruptible running;
        for (py::ssize_t packet = 0; packet < packets; ++packet) {
            stop_if_interrupted();
            cck_encoder(rate).encode(bits.data() + packet * bits.shape(1), symbols,
                                     out + packet * chips.shape(1));
        }
    }
    return chips;
}

// Returns the bits, and for each packet a row with the fields of cck_totals.
py::tuple demodulate(const dense_array<gr_complex>& chips, double rate,
                     const std::string& algorithm, double threshold, unsigned threads)
{
    const auto decoder = cck_decoder::make({rate, algorithm, threshold});
    const py::ssize_t packets = chips.shape(0), symbols = chips.shape(1) / cck_chips_per_symbol;
    constexpr py::ssize_t fields = sizeof(cck_totals) / sizeof(std::int64_t);
    dense_array<std::uint8_t> bits({packets, symbols * cck_bits_per_symbol(rate)});
    dense_array<std::int64_t> totals({packets, fields});
    std::uint8_t* out = bits.mutable_data();
    auto* rows = reinterpret_cast<cck_totals*>(totals.mutable_data());
    {
        const interruptible running;
        decoder->decode_packets(chips.data(), packets, symbols, out, rows, threads);
    }
    return py::make_tuple(bits, totals);
}

void bind_decoders(py::module_& module)
{
    module.def("bits_per_symbol", &cck_bits_per_symbol);
    module.def("modulate", &modulate);
    module.def("demodulate", &demodulate);
}

void bind_blocks(py::module_& module)
{
    py::class_<cck_modulator, gr::sync_interpolator, gr::sync_block, gr::block, gr::basic_block,
               cck_modulator::sptr>(module, "cck_modulator")
        .def(py::init(&cck_modulator::make));

    py::class_<cck_demodulator, gr::sync_decimator, gr::sync_block, gr::block, gr::basic_block,
               cck_demodulator::sptr>(module, "cck_demodulator")
        .def(py::init([](double rate, const std::string& algorithm, double threshold,
                         const std::string& reset_tag, const std::string& length_tag) {
            return cck_demodulator::make({rate, algorithm, threshold}, reset_tag, length_tag);
        }))
        .def("set_algorithm", &cck_demodulator::set_algorithm, py::arg("algorithm"), without_gil(),
             "Changes the algorithm while the flowgraph runs.")
        .def("set_threshold", &cck_demodulator::set_threshold, py::arg("threshold"), without_gil(),
             "Changes the threshold of the hybrid algorithm while the flowgraph runs.")
        .def("stats", &cck_demodulator::stats, without_gil(), "Figures for the whole run so far.");
}

} // namespace

PYBIND11_MODULE(cck, module)
{
    bind_decoders(module);
    bind_blocks(module);
}
