// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "gr/frame_file_sink.h"
#include "reed_solomon/reed_solomon.h"

#include <gnuradio/mldecode/ccsds_blocks.h>
#include <gnuradio/mldecode/link_blocks.h>

namespace {

using namespace gr::mldecode;
using bytes = std::vector<std::uint8_t>;
using without_gil = py::call_guard<py::gil_scoped_release>;

bytes from_python(const std::string& text)
{
    return {text.begin(), text.end()};
}

py::bytes to_python(const bytes& values)
{
    return std::string(values.begin(), values.end());
}

dense_array<std::uint8_t> encode(link_encoder& encoder, const std::vector<std::string>& frames)
{
    bytes code_bits;
    {
        const interruptible running;
        for (const std::string& frame : frames) {
            stop_if_interrupted();
            encoder.encode(from_python(frame).data(), frame.size(), code_bits);
        }
        encoder.finish(code_bits);
    }
    return dense_array<std::uint8_t>(static_cast<py::ssize_t>(code_bits.size()), code_bits.data());
}

// Each frame as a tuple of Frame's fields, and whether it failed.
template <class Decode>
py::list frames_from(const Decode& decode)
{
    std::vector<link_frame> frames;
    {
        const interruptible running;
        frames = decode();
    }
    py::list tuples;
    for (const link_frame& each : frames)
        tuples.append(py::make_tuple(to_python(each.data), each.position, each.corrected,
                                     each.rescued, each.esn0, each.verified, each.failed));
    return tuples;
}

void set_headers(link_description& link,
                 const std::vector<std::tuple<std::uint64_t, int, int, bool, bool, bool>>& headers)
{
    for (const auto& [bits, frame_size, parity, coded, randomized, is_sent] : headers)
        link.headers.push_back({bits, frame_size, parity, coded, randomized, is_sent});
}

void bind_description(py::module_& module)
{
    py::class_<reed_solomon_parameters>(module, "ReedSolomon")
        .def(py::init<int, int, int, std::optional<int>, bool, bool>());
    py::class_<link_block_interleaver>(module, "BlockInterleaver").def(py::init<int, int>());
    py::class_<link_convolutional_interleaver>(module, "ConvolutionalInterleaver")
        .def(py::init<int, int, bytes, int>());
    using link = link_description;
    py::class_<link>(module, "Link")
        .def(py::init<>())
        .def("set_headers", &set_headers)
        .def("set_modes",
             [](link& made, int marker_mode, int differential) {
                 made.marker_mode = static_cast<link_marker_mode>(marker_mode);
                 made.differential = static_cast<link_differential>(differential);
             })
        .def_readwrite("hdlc", &link::hdlc)
        .def_readwrite("marker", &link::marker)
        .def_readwrite("marker_bits", &link::marker_bits)
        .def_readwrite("header_bits", &link::header_bits)
        .def_readwrite("header_in_frame", &link::header_in_frame)
        .def_readwrite("frame_size", &link::frame_size)
        .def_readwrite("ethertype", &link::ethertype)
        .def_readwrite("crc", &link::crc)
        .def_readwrite("keeps_crc", &link::keeps_crc)
        .def_readwrite("reed_solomon", &link::reed_solomon)
        .def_readwrite("interleave", &link::interleave)
        .def_readwrite("randomizer", &link::randomizer)
        .def_readwrite("low_bit_first", &link::low_bit_first)
        .def_readwrite("code", &link::code)
        .def_readwrite("tail_bits", &link::tail_bits)
        .def_readwrite("code_order", &link::code_order)
        .def_readwrite("block_interleaver", &link::block_interleaver)
        .def_readwrite("scrambler", &link::scrambler)
        .def_readwrite("convolutional_interleaver", &link::convolutional_interleaver)
        .def_readwrite("modulation", &link::modulation)
        .def_readwrite("preamble_bits", &link::preamble_bits)
        .def_readwrite("spacing", &link::spacing);
}

void bind_coders(py::module_& module)
{
    py::class_<link_options>(module, "Options").def(py::init<std::int64_t, unsigned, bool, bool>());
    py::class_<link_encoder>(module, "Encoder")
        .def(py::init<const link_description&>())
        .def("encode", &encode)
        .def("cadu", [](const link_encoder& encoder, const std::string& frame) {
            return to_python(encoder.cadu(from_python(frame).data(), frame.size()));
        });
    py::class_<link_decoder>(module, "Decoder")
        .def(py::init<const link_description&, const link_options&>())
        .def("decode",
             [](link_decoder& decoder, const dense_array<float>& soft) {
                 return frames_from([&] { return decoder.decode(soft.data(), soft.size()); });
             })
        .def("decode_bytes",
             [](link_decoder& decoder, const dense_array<std::int8_t>& soft) {
                 return frames_from([&] { return decoder.decode_bytes(soft.data(), soft.size()); });
             })
        .def("finish",
             [](link_decoder& decoder) { return frames_from([&] { return decoder.finish(); }); })
        .def("set_searching", &link_decoder::set_searching)
        .def("stats", &link_decoder::stats)
        .def("warnings", &link_decoder::warnings);
}

template <class Block, class... Bases, class Make>
void bind_block(py::module_& module, const char* name, Make make)
{
    py::class_<Block, Bases..., gr::block, gr::basic_block, typename Block::sptr>(module, name)
        .def(py::init(make))
        .def("stats", &Block::stats, without_gil(), "Figures for the whole run so far.");
}

void bind_blocks(py::module_& module)
{
    py::class_<frame_file_sink, gr::block, gr::basic_block, frame_file_sink::sptr>(module,
                                                                                   "frame_sink")
        .def(py::init(&frame_file_sink::make));
    bind_block<framer, gr::sync_block>(module, "framer", &framer::make);
    bind_block<deframer>(module, "deframer", &deframer::make);
    bind_block<ccsds_framer, gr::sync_block>(module, "ccsds_framer",
                                             &ccsds_framer::from_description);
    bind_block<ccsds_deframer>(module, "ccsds_deframer", &ccsds_deframer::from_description);
}

// For the tests, which hold it against libfec.
py::object correct_word(const std::string& received, int parity, bool dual_basis,
                        const std::vector<int>& erased)
{
    bytes word = from_python(received);
    reed_solomon_parameters parameters;
    parameters.parity = parity;
    parameters.dual_basis = dual_basis;
    const reed_solomon code(static_cast<int>(word.size()), parameters);
    std::vector<reed_solomon::correction> found;
    if (!code.solve(code.syndrome_of(word.data(), 1), erased, found))
        return py::none();
    for (const auto& [place, flips] : found)
        word[place] ^= flips;
    return to_python(word);
}

} // namespace

PYBIND11_MODULE(link, module)
{
    bind_description(module);
    bind_coders(module);
    bind_blocks(module);
    module.def("kiss_record", [](const std::string& frame, std::optional<double> time) {
        return py::bytes(kiss_record(from_python(frame), time));
    });
    module.def("correct_word", &correct_word);
}
