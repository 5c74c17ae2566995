// SPDX-License-Identifier: GPL-3.0-or-later

// What a convolutional decoder can say beyond its best word: soft output and lists.

#include "arrays.h"
#include "batches.h"

#include <gnuradio/mldecode/conv_blocks.h>
#include <gnuradio/mldecode/conv_list_decoder.h>
#include <gnuradio/mldecode/conv_soft_decoder.h>

namespace {

using namespace gr::mldecode;

py::array_t<float> decode_frames(const conv_code& code, const dense_array<float>& soft,
                                 const std::string& mode_name, const conv_options& options,
                                 const std::optional<dense_array<std::uint8_t>>& known,
                                 unsigned threads)
{
    const conv_mode mode = conv_mode_named(mode_name);
    const auto make = [&] { return std::make_unique<conv_soft_decoder>(code, mode, options); };
    auto first = make();
    const std::size_t words = soft.shape(0);
    const std::size_t length = soft.shape(1);
    const std::size_t count = code.bits_in_word(length, mode);
    if (known && static_cast<std::size_t>(known->size()) != words * count)
        throw std::invalid_argument("known has " + std::to_string(known->size()) +
                                    " values, but needs one for each of the " +
                                    std::to_string(words * count) + " information bits");
    py::array_t<float> values({words, count});
    decode_batch(std::move(first), make, words, length, threads,
                 [&, out = values.mutable_data()](conv_soft_decoder& decoder, std::size_t word) {
                     decoder.decode(soft.data() + word * length, length, out + word * count,
                                    known ? known->data() + word * count : nullptr);
                 });
    return values;
}

template <class Soft>
py::array_t<float> decode_streams(const conv_code& code, const dense_array<Soft>& soft,
                                  const conv_options& options, unsigned threads)
{
    const auto make = [&] { return std::make_unique<conv_soft_stream_decoder>(code, options); };
    auto first = make();
    const std::size_t words = soft.shape(0);
    const std::size_t length = soft.shape(1);
    const std::size_t count = code.bits_in_word(length, conv_mode::streaming);
    py::array_t<float> values({words, count});
    const auto decode = [&, all = values.mutable_data()](conv_soft_stream_decoder& decoder,
                                                         std::size_t word) {
        constexpr std::size_t piece = 1 << 15;
        float* out = all + word * count;
        std::vector<float> known;
        decoder.reset();
        for (std::size_t done = 0; done < length; done += piece) {
            const Soft* const next = soft.data() + word * length + done;
            if constexpr (std::is_same_v<Soft, float>)
                decoder.push(next, std::min(piece, length - done), known);
            else
                decoder.push_bytes(next, std::min(piece, length - done), known);
            out = std::copy(known.begin(), known.end(), out);
            known.clear();
        }
        decoder.finish(known);
        std::copy(known.begin(), known.end(), out);
    };
    decode_batch(std::move(first), make, words, length, threads, decode);
    return values;
}

py::tuple decode_lists(const conv_code& code, const dense_array<float>& soft, std::size_t size,
                       const std::string& mode_name, const conv_options& options, unsigned threads)
{
    const conv_mode mode = conv_mode_named(mode_name);
    const auto make = [&] { return std::make_unique<conv_list_decoder>(code, mode, options); };
    auto first = make();
    const std::size_t words = soft.shape(0);
    const std::size_t length = soft.shape(1);
    const std::size_t count = code.bits_in_word(length, mode);
    size = first->words_in_list(length, size);
    py::array_t<std::uint8_t> bits({words, size, count});
    py::array_t<double> metrics({words, size});
    decode_batch(std::move(first), make, words, length, threads,
                 [&, all_bits = bits.mutable_data(), all_metrics = metrics.mutable_data()](
                     conv_list_decoder& decoder, std::size_t word) {
                     decoder.decode(soft.data() + word * length, length, size,
                                    all_bits + word * size * count, all_metrics + word * size);
                 });
    return py::make_tuple(bits, metrics);
}

} // namespace

PYBIND11_MODULE(bcjr, module)
{
    module.def("decode_frames", &decode_frames);
    module.def("decode_streams", &decode_streams<float>);
    module.def("decode_byte_streams", &decode_streams<std::int8_t>);
    module.def("decode_lists", &decode_lists);

    py::class_<soft_viterbi_decoder, gr::block, gr::basic_block, soft_viterbi_decoder::sptr>(
        module, "SoftViterbiDecoder")
        .def(py::init(&soft_viterbi_decoder::make))
        .def("stats", &soft_viterbi_decoder::stats, "Figures for the whole run so far.");
}
