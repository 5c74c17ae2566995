// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "common/parallel.h"
#include "conv/code/catastrophic.h"
#include "conv/code/encoder.h"
#include "frames.h"

#include <gnuradio/mldecode/conv_blocks.h>

namespace {

using namespace gr::mldecode;

py::array_t<std::uint8_t> encode_words(const conv_code& code, const dense_array<std::uint8_t>& bits,
                                       const std::string& mode_name, std::uint32_t start_state)
{
    const conv_mode mode = conv_mode_named(mode_name);
    const std::size_t words = bits.shape(0);
    const std::size_t count = bits.shape(1);
    const std::size_t length = code.word_length(count, mode);
    // Refuses a length without a circulation state, in an empty batch too.
    code.bits_in_word(length, mode);
    py::array_t<std::uint8_t> code_bits({words, length});
    std::uint8_t* const out = code_bits.mutable_data();
    const interruptible running;
    for (std::size_t word = 0; word < words; ++word)
        code.encode(bits.data() + word * count, count, mode, out + word * length, start_state);
    return code_bits;
}

// A piece of a stream that begins at step `first`: its code bits, and the state after them.
py::tuple encode_piece(const conv_code& code, const dense_array<std::uint8_t>& bits,
                       std::uint32_t state, std::int64_t first)
{
    py::array_t<std::uint8_t> code_bits(code.code_bits_in(first + bits.size()) -
                                        code.code_bits_in(first));
    state =
        conv::encode_from(code, state, first, bits.data(), bits.size(), code_bits.mutable_data());
    return py::make_tuple(code_bits, state);
}

template <class Soft>
py::tuple decode_words(const conv_code& code, const dense_array<Soft>& soft,
                       const std::string& mode_name, const conv_options& options, unsigned threads)
{
    const conv_mode mode = conv_mode_named(mode_name);
    const std::size_t words = soft.shape(0);
    const std::size_t length = soft.shape(1);
    std::vector<std::unique_ptr<conv_word_decoder>> decoders(thread_count(threads));
    decoders[0] = std::make_unique<conv_word_decoder>(code, mode, options);
    const std::size_t count = code.bits_in_word(length, mode);
    py::array_t<std::uint8_t> bits({words, count});
    py::array_t<std::int64_t> work(static_cast<py::ssize_t>(words));
    py::array_t<bool> certified(static_cast<py::ssize_t>(words));
    // For each stream: its locked bits, and their Es/N0.
    const bool is_stream = mode == conv_mode::streaming;
    py::array_t<double> signals({is_stream ? words : 0, std::size_t{2}});

    const auto decode_some = [&, all_bits = bits.mutable_data(), all_work = work.mutable_data(),
                              all_certified = certified.mutable_data(),
                              all_signals = signals.mutable_data()](
                                 unsigned worker, std::size_t first, std::size_t end) {
        if (!decoders[worker])
            decoders[worker] = std::make_unique<conv_word_decoder>(code, mode, options);
        for (std::size_t word = first; word < end; ++word) {
            const Soft* const values = soft.data() + word * length;
            std::uint8_t* const out = all_bits + word * count;
            const unsigned own_threads = words == 1 ? threads : 1;
            conv_result result;
            if constexpr (std::is_same_v<Soft, float>)
                result = decoders[worker]->decode(values, length, out, own_threads);
            else
                result = decoders[worker]->decode_bytes(values, length, out, own_threads);
            all_work[word] = result.work;
            all_certified[word] = result.certified;
            if (is_stream) {
                const conv_signal signal = decoders[worker]->signal();
                all_signals[2 * word] = static_cast<double>(signal.locked_bits);
                all_signals[2 * word + 1] = signal.mean_esn0.value_or(NAN);
            }
        }
    };
    {
        const interruptible running;
        parallel_for(words, 1 + 4096 / (length + 1), threads, decode_some);
    }
    return py::make_tuple(bits, work, certified, signals);
}

// The bits that `decode` appends to an empty vector.
template <class Decode>
py::array_t<std::uint8_t> bits_from(const Decode& decode)
{
    std::vector<std::uint8_t> bits;
    {
        const interruptible running;
        decode(bits);
    }
    return py::array_t<std::uint8_t>(static_cast<py::ssize_t>(bits.size()), bits.data());
}

void bind_stream_decoder(py::module_& module)
{
    py::class_<conv_stream_decoder>(module, "StreamDecoder")
        .def(py::init<const conv_code&, const conv_options&>())
        .def("push",
             [](conv_stream_decoder& decoder, const dense_array<float>& soft) {
                 return bits_from(
                     [&](auto& bits) { decoder.push(soft.data(), soft.size(), bits); });
             })
        .def("push_bytes",
             [](conv_stream_decoder& decoder, const dense_array<std::int8_t>& soft) {
                 return bits_from(
                     [&](auto& bits) { decoder.push_bytes(soft.data(), soft.size(), bits); });
             })
        .def("finish",
             [](conv_stream_decoder& decoder) {
                 return bits_from([&](auto& bits) { decoder.finish(bits); });
             })
        .def("reset", &conv_stream_decoder::reset)
        .def("figures", [](const conv_stream_decoder& decoder) {
            const conv_totals totals = decoder.totals();
            const conv_signal signal = decoder.signal();
            return py::make_tuple(totals.bits, totals.work, totals.uncertified_bits,
                                  totals.compared, totals.corrected, signal.locked,
                                  signal.locked_bits, signal.latest_esn0, signal.mean_esn0);
        });
}

} // namespace

PYBIND11_MODULE(conv, module)
{
    py::class_<conv_code>(module, "Code")
        .def(py::init<std::int64_t, std::vector<std::int64_t>,
                      std::vector<std::vector<std::int64_t>>>())
        .def("code_bits_in", &conv_code::code_bits_in)
        .def("steps_in", &conv_code::steps_in)
        .def("with_feedback", &conv_code::with_feedback)
        .def("has_silent_path", &conv::has_silent_path)
        .def("encode", &encode_words)
        .def("encode_from", &encode_piece)
        .def("decode", &decode_words<float>)
        .def("decode_bytes", &decode_words<std::int8_t>);

    using number = std::optional<std::int64_t>;
    py::class_<conv_options>(module, "Options")
        .def(py::init<std::string, bool, number, number, number, std::optional<double>,
                      std::string>());
    py::class_<conv_burst_tags>(module, "BurstTags").def(py::init<std::string, std::string>());
    bind_stream_decoder(module);
    py::class_<kept_frame_decoder>(module, "FrameDecoder")
        .def(py::init<conv_code, const std::string&, conv_options, unsigned>())
        .def("decode", &kept_frame_decoder::decode)
        .def("decode_batch", &kept_frame_decoder::decode_batch);

    py::class_<viterbi_decoder, gr::sync_decimator, gr::sync_block, gr::block, gr::basic_block,
               viterbi_decoder::sptr>(module, "ViterbiDecoder")
        .def(py::init(&viterbi_decoder::make))
        .def("stats", &viterbi_decoder::stats, "Figures for the whole run so far.");

    py::class_<punctured_viterbi_decoder, gr::block, gr::basic_block,
               punctured_viterbi_decoder::sptr>(module, "PuncturedViterbiDecoder")
        .def(py::init(&punctured_viterbi_decoder::make))
        .def("stats", &punctured_viterbi_decoder::stats, "Figures for the whole run so far.");

    py::class_<conv_encoder, gr::block, gr::basic_block, conv_encoder::sptr>(module, "Encoder")
        .def(py::init(&conv_encoder::make));
}
