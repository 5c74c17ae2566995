// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "batches.h"

#include <gnuradio/mldecode/packet_decoder.h>

namespace {

using namespace gr::mldecode;

py::tuple decode_with_crc(const conv_code& code, const dense_array<float>& soft,
                          const std::string& mode_name, const crc_code& crc,
                          std::optional<std::int64_t> list_size, const conv_options& options,
                          unsigned threads)
{
    const conv_mode mode = conv_mode_named(mode_name);
    const auto make = [&] {
        return std::make_unique<conv_crc_decoder>(code, mode, crc, list_size, options);
    };
    auto first = make();
    const std::size_t words = soft.shape(0);
    const std::size_t length = soft.shape(1);
    first->check_length(length);
    const std::size_t count = code.bits_in_word(length, mode);
    py::array_t<std::uint8_t> bits({words, count});
    py::array_t<crc_result> results(static_cast<py::ssize_t>(words));
    decode_inter_frame(std::move(first), make, threads, soft.data(), words, length,
                       bits.mutable_data(), count, results.mutable_data());
    return py::make_tuple(bits, results);
}

} // namespace

PYBIND11_MODULE(packets, module)
{
    PYBIND11_NUMPY_DTYPE(crc_result, work, certified, crc_ok, rank);
    module.def("decode_with_crc", &decode_with_crc);

    py::class_<packet_options>(module, "PacketOptions")
        .def(py::init<std::optional<crc_code>, std::optional<std::int64_t>, bool, bool>());
    py::class_<packet_decoder, gr::block, gr::basic_block, packet_decoder::sptr>(module,
                                                                                 "PacketDecoder")
        .def(py::init([](const conv_code& code, const std::string& mode,
                         const packet_options& packets, const conv_options& options) {
            return packet_decoder::make(code, conv_mode_named(mode), packets, options);
        }))
        .def(py::init([](const block_code& code, const packet_options& packets,
                         const block_options& options) {
            return packet_decoder::make(code, packets, options);
        }))
        .def("stats", &packet_decoder::stats, "Figures for the whole run so far.");
}
