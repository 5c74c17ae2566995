// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "gr/pcap_sink.h"

#include <gnuradio/mldecode/ieee80211b_receiver.h>
#include <gnuradio/mldecode/ieee80211b_transmitter.h>
#include <gnuradio/mldecode/wifi_blocks.h>

namespace {

using namespace gr::mldecode;
using without_gil = py::call_guard<py::gil_scoped_release>;

dense_array<gr_complex> waveform(const std::string& psdu, double sample_rate, double rate,
                                 const std::string& preamble, bool append_fcs)
{
    std::vector<gr_complex> samples;
    {
        const interruptible running;
        samples = ieee80211b_waveform({psdu.begin(), psdu.end()}, sample_rate,
                                      {rate, preamble, append_fcs});
    }
    return dense_array<gr_complex>(samples.size(), samples.data());
}

py::tuple fields_of(const ieee80211b_frame& frame)
{
    return py::make_tuple(py::bytes(std::string(frame.psdu.begin(), frame.psdu.end())),
                          frame.fcs_ok, frame.rate, frame.preamble, frame.snr,
                          frame.frequency_offset, frame.sample, frame.time);
}

py::tuple fields_of(const wifi_frame& frame)
{
    return py::make_tuple(py::bytes(std::string(frame.psdu.begin(), frame.psdu.end())),
                          frame.fcs_ok, frame.rate, frame.preamble, frame.snr,
                          frame.frequency_offset, frame.sample, frame.time, frame.mcs,
                          frame.short_guard, frame.aggregated, frame.rescued);
}

template <class Decode>
py::list frames_from(const Decode& decode)
{
    decltype(decode()) frames;
    {
        const interruptible running;
        frames = decode();
    }
    py::list tuples;
    for (const auto& frame : frames)
        tuples.append(fields_of(frame));
    return tuples;
}

// `samples` has a column for each antenna, and the decoder takes rows.
std::vector<wifi_frame> decode_columns(wifi_decoder& decoder, const gr_complex* samples,
                                       std::size_t count, std::size_t antennas)
{
    if (antennas == 1)
        return decoder.decode(&samples, count);
    const std::size_t piece = std::min<std::size_t>(count, 1 << 18);
    std::vector<gr_complex> transposed(antennas * piece);
    std::vector<const gr_complex*> rows(antennas);
    std::vector<wifi_frame> frames;
    for (std::size_t done = 0; done < count; done += piece) {
        const std::size_t size = std::min(piece, count - done);
        for (std::size_t antenna = 0; antenna < antennas; ++antenna) {
            rows[antenna] = &transposed[antenna * piece];
            for (std::size_t n = 0; n < size; ++n)
                transposed[antenna * piece + n] = samples[(done + n) * antennas + antenna];
        }
        for (wifi_frame& frame : decoder.decode(rows.data(), size))
            frames.push_back(std::move(frame));
    }
    return frames;
}

std::vector<dense_array<gr_complex>> rows_of(const std::vector<std::string>& mpdus,
                                             double sample_rate,
                                             const wifi_transmitter_options& options)
{
    std::vector<std::vector<std::uint8_t>> frames;
    frames.reserve(mpdus.size());
    for (const std::string& mpdu : mpdus)
        frames.emplace_back(mpdu.begin(), mpdu.end());
    std::vector<dense_array<gr_complex>> rows;
    for (const auto& row : wifi_waveform(std::move(frames), sample_rate, options))
        rows.emplace_back(row.size(), row.data());
    return rows;
}

void bind_every_standard(py::module_& module)
{
    py::class_<wifi_receiver_options>(module, "receiver_options")
        .def(py::init<int, std::string, double, int, bool, unsigned, double, bool>());
    py::class_<wifi_transmitter_options>(module, "transmitter_options")
        .def(py::init<std::optional<double>, std::optional<int>, std::string, bool, bool, bool>());
    module.def("wifi_waveform", &rows_of);
    py::class_<wifi_decoder>(module, "wifi_decoder")
        .def(py::init(&wifi_decoder::make))
        .def("decode",
             [](wifi_decoder& decoder, const dense_array<gr_complex>& samples) {
                 return frames_from([&] {
                     return decode_columns(decoder, samples.data(), samples.shape(0),
                                           samples.shape(1));
                 });
             })
        .def("finish",
             [](wifi_decoder& decoder) { return frames_from([&] { return decoder.finish(); }); })
        .def("set_searching", &wifi_decoder::set_searching)
        .def("stats", &wifi_decoder::stats)
        .def("warnings", &wifi_decoder::warnings);
    py::class_<wifi_receiver, gr::block, gr::basic_block, wifi_receiver::sptr>(module,
                                                                               "wifi_receiver")
        .def(py::init(&wifi_receiver::make))
        .def("set_pass_bad_frames", &wifi_receiver::set_pass_bad_frames, py::arg("pass_bad_frames"),
             without_gil(), "Chooses whether frames that fail their FCS come out too.")
        .def("stats", &wifi_receiver::stats, without_gil(), "Figures for the whole run so far.");
    py::class_<wifi_transmitter, gr::sync_block, gr::block, gr::basic_block,
               wifi_transmitter::sptr>(module, "wifi_transmitter")
        .def(py::init(&wifi_transmitter::make))
        .def("stats", &wifi_transmitter::stats, without_gil(), "Figures for the whole run so far.");
}

void bind_decoders(py::module_& module)
{
    module.def("waveform", &waveform);
    py::class_<ieee80211b_decoder>(module, "ieee80211b_decoder")
        .def(py::init([](double sample_rate, const std::string& algorithm, double threshold,
                         bool pass_bad_frames) {
            return ieee80211b_decoder::make(sample_rate, {algorithm, threshold, pass_bad_frames});
        }))
        .def("decode",
             [](ieee80211b_decoder& decoder, const dense_array<gr_complex>& samples) {
                 return frames_from([&] { return decoder.decode(samples.data(), samples.size()); });
             })
        .def("finish",
             [](ieee80211b_decoder& decoder) {
                 return frames_from([&] { return decoder.finish(); });
             })
        .def("stats", &ieee80211b_decoder::stats);
}

void bind_blocks(py::module_& module)
{
    py::class_<ieee80211b_receiver, gr::block, gr::basic_block, ieee80211b_receiver::sptr>(
        module, "ieee80211b_receiver")
        .def(py::init([](double sample_rate, const std::string& algorithm, double threshold,
                         bool pass_bad_frames) {
            return ieee80211b_receiver::make(sample_rate, {algorithm, threshold, pass_bad_frames});
        }))
        .def("set_pass_bad_frames", &ieee80211b_receiver::set_pass_bad_frames,
             py::arg("pass_bad_frames"), without_gil(),
             "Chooses whether frames that fail their FCS come out too.")
        .def("stats", &ieee80211b_receiver::stats, without_gil(),
             "Figures for the whole run so far.");

    py::class_<ieee80211b_transmitter, gr::sync_block, gr::block, gr::basic_block,
               ieee80211b_transmitter::sptr>(module, "ieee80211b_transmitter")
        .def(py::init([](double sample_rate, double rate, const std::string& preamble,
                         bool append_fcs, double gap) {
            return ieee80211b_transmitter::make(sample_rate, {rate, preamble, append_fcs}, gap);
        }))
        .def("stats", &ieee80211b_transmitter::stats, without_gil(),
             "Figures for the whole run so far.");
}

void bind_pcap(py::module_& module)
{
    module.def("pcap_file_header", [] { return py::bytes(pcap_file_header()); });
    module.def("pcap_record", [](const std::string& psdu, bool fcs_ok, const std::string& preamble,
                                 double rate, double snr, double time, int megahertz,
                                 std::optional<int> mcs, bool short_guard, bool aggregated,
                                 double timestamp) {
        return py::bytes(pcap_record(
            psdu, {fcs_ok, preamble, rate, snr, time, megahertz, mcs, short_guard, aggregated},
            timestamp));
    });
    py::class_<pcap_sink, gr::block, gr::basic_block, pcap_sink::sptr>(module, "pcap_sink")
        .def(py::init(&pcap_sink::make))
        .def("_set_megahertz", &pcap_sink::set_megahertz);
}

} // namespace

PYBIND11_MODULE(wifi, module)
{
    bind_decoders(module);
    bind_blocks(module);
    bind_every_standard(module);
    bind_pcap(module);
}
