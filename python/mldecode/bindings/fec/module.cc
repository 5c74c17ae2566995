// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/fec/encoder.h"
#include "gr/fec/packet_decoders.h"
#include "gr/fec/stream_block.h"

#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace py = pybind11;

namespace {

using namespace gr::mldecode;
using gr::fec::generic_decoder;
using size = std::optional<std::int64_t>;

template <class Definition, class Generic>
auto bind_definition(py::module& module, const char* name)
{
    return py::class_<Definition, Generic, std::shared_ptr<Definition>>(module, name)
        .def("set_frame_size", &Definition::set_stream_frame, py::arg("frame_size"),
             "Sets the information bits in a frame, for stream blocks that are made from now on. "
             "Returns False if the code cannot have that length.")
        .def("_longest", [](const Definition& definition, std::int64_t bits) {
            return definition.framing().longest(bits);
        });
}

generic_decoder::sptr for_async_block(const fec_decoder& definition, bool packed,
                                      bool low_bit_first, std::int64_t room)
{
    using packing = fec_async_decoder::packing;
    const packing order = low_bit_first ? packing::low_bit_first : packing::high_bit_first;
    return std::make_shared<fec_async_decoder>(definition, packed ? order : packing::none, room);
}

generic_decoder::sptr for_tagged_block(const fec_decoder& definition)
{
    return std::make_shared<fec_tagged_decoder>(definition);
}

} // namespace

PYBIND11_MODULE(fec, module)
{
    py::module::import("gnuradio.fec");
    const py::class_<conv_mode> mode(module, "Mode");
    module.def("mode_named", &conv_mode_named);

    bind_definition<fec_encoder, gr::fec::generic_encoder>(module, "Encoder")
        .def(py::init<const conv_code&, conv_mode, std::int64_t, bool, size>())
        .def(py::init<const block_code&, size>())
        .def("_with_rate", &fec_encoder::with_rate)
        .def("_for_async_block", &fec_encoder::for_async_block);

    bind_definition<fec_decoder, generic_decoder>(module, "Decoder")
        .def(py::init<const conv_code&, conv_mode, const conv_options&, bool, size,
                      const packet_options&>())
        .def(py::init<const block_code&, const block_options&, size, const packet_options&>())
        .def("stats", &fec_decoder::stats, "With a CRC: the frames so far, and how many passed.")
        .def("_copy", [](const fec_decoder& definition) { return definition; })
        .def("_set_bytes", &fec_decoder::set_bytes)
        .def("_set_sent_share", &fec_decoder::set_sent_share)
        .def("_for_tagged_block", &for_tagged_block)
        .def("_for_async_block", &for_async_block);

    py::class_<fec_stream_block, gr::block, gr::basic_block, std::shared_ptr<fec_stream_block>>(
        module, "StreamBlock")
        .def(py::init(&fec_stream_block::make));
}
