// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"

#include <gnuradio/mldecode/block_decoder.h>
#include <gnuradio/mldecode/block_encoder.h>

using namespace gr::mldecode;

namespace {

using bit_array = dense_array<std::uint8_t>;

block_code make_code(const bit_array& generator, const std::vector<int>& weights,
                     unsigned bch_field_polynomial, int bch_errors,
                     const std::vector<std::vector<int>>& sparse_checks)
{
    return {static_cast<int>(generator.shape(1)),
            {generator.data(), generator.data() + generator.size()},
            {weights, bch_field_polynomial, bch_errors, sparse_checks}};
}

bit_array encode(const block_code& code, const bit_array& bits)
{
    const py::ssize_t count = bits.size() / code.k();
    bit_array codewords(count * code.n());
    std::uint8_t* out = codewords.mutable_data();
    {
        const interruptible running;
        code.encode(bits.data(), count, out);
    }
    return codewords;
}

py::tuple decode(const block_code& code, const block_options& options,
                 const dense_array<float>& soft)
{
    const py::ssize_t count = soft.size() / code.n();
    bit_array bits(count * code.k());
    bit_array codewords(count * code.n());
    py::array_t<block_word_report> reports(count);
    std::uint8_t* all_bits = bits.mutable_data();
    std::uint8_t* all_codewords = codewords.mutable_data();
    block_word_report* all_reports = reports.mutable_data();
    {
        const interruptible running;
        block_code_decoder(code, options)
            .decode(soft.data(), count, all_bits, all_codewords, all_reports);
    }
    return py::make_tuple(bits, codewords, reports);
}

py::tuple decode_lists(const block_code& code, const block_options& options,
                       const dense_array<float>& soft, std::size_t size)
{
    std::optional<block_code_decoder> decoder;
    {
        const interruptible running;
        decoder.emplace(code, options);
    }
    const std::size_t count = soft.size() / code.n();
    size = decoder->words_in_list(size);
    py::array_t<std::uint8_t> bits({count, size, static_cast<std::size_t>(code.k())});
    py::array_t<double> metrics({count, size});
    py::array_t<block_list_report> reports(static_cast<py::ssize_t>(count));
    std::uint8_t* all_bits = bits.mutable_data();
    double* all_metrics = metrics.mutable_data();
    block_list_report* all_reports = reports.mutable_data();
    {
        const interruptible running;
        decoder->decode_list(soft.data(), count, size, all_bits, all_metrics, all_reports);
    }
    return py::make_tuple(bits, metrics, reports);
}

template <class Code, class Options>
block_decoder::sptr make_decoder(const Code& code, const Options& options, bool tag_distance,
                                 bool stream, const std::string& length_tag)
{
    return stream ? block_decoder::make_stream(code, options, tag_distance, length_tag)
                  : block_decoder::make(code, options, tag_distance);
}

template <class Code>
block_encoder::sptr make_encoder(const Code& code, bool stream, const std::string& length_tag)
{
    return stream ? block_encoder::make_stream(code, length_tag) : block_encoder::make(code);
}

template <class Block>
using block_class =
    py::class_<Block, gr::sync_block, gr::block, gr::basic_block, std::shared_ptr<Block>>;

} // namespace

PYBIND11_MODULE(block, module)
{
    PYBIND11_NUMPY_DTYPE(block_word_report, work, distance, corrections, certified, cut_short,
                         crc_ok, rank);
    PYBIND11_NUMPY_DTYPE(block_list_report, work, certified);

    py::class_<block_code>(module, "block_code").def(py::init(&make_code));
    py::class_<block_options>(module, "block_options")
        .def(py::init<>())
        .def_readwrite("algorithm", &block_options::algorithm)
        .def_readwrite("max_work", &block_options::max_work)
        .def_readwrite("threads", &block_options::threads)
        .def_readwrite("exact", &block_options::exact)
        .def_readwrite("order", &block_options::order)
        .def_readwrite("bounds", &block_options::bounds)
        .def_readwrite("iterations", &block_options::iterations)
        .def_readwrite("noise_variance", &block_options::noise_variance)
        .def_readwrite("patterns", &block_options::patterns)
        .def_readwrite("positions", &block_options::positions)
        .def_readwrite("masks", &block_options::masks)
        .def_readwrite("errors", &block_options::errors)
        .def_readwrite("redundancy", &block_options::redundancy)
        .def_readwrite("clip", &block_options::clip)
        .def_readwrite("list_size", &block_options::list_size)
        .def_readwrite("crc", &block_options::crc);
    module.def("encode", &encode);
    module.def("decode", &decode);
    module.def("decode_lists", &decode_lists);

    block_class<block_decoder>(module, "block_decoder")
        .def(py::init(&make_decoder<block_code, block_options>))
        .def(py::init(&make_decoder<reed_solomon_code, reed_solomon_options>))
        .def("stats", &block_decoder::stats, "The totals of this run, as on the stats port.");
    block_class<block_encoder>(module, "block_encoder")
        .def(py::init(&make_encoder<block_code>))
        .def(py::init(&make_encoder<reed_solomon_code>));
}
