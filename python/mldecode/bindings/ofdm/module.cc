// SPDX-License-Identifier: GPL-3.0-or-later

// The OFDM core alone, at 20 MS/s, for its tests.

#include "arrays.h"
#include "wifi/ofdm/ofdm.h"

namespace {

using namespace gr::mldecode;
using sample = std::complex<float>;

std::vector<dense_array<sample>> waveform(const std::vector<std::string>& mpdus,
                                          std::optional<double> rate, std::optional<int> mcs,
                                          bool short_guard, bool aggregate, int scrambler_seed)
{
    std::vector<std::vector<std::uint8_t>> frames;
    frames.reserve(mpdus.size());
    for (const std::string& mpdu : mpdus)
        frames.emplace_back(mpdu.begin(), mpdu.end());
    std::vector<dense_array<sample>> rows;
    for (const auto& row :
         ofdm::waveform(frames, {rate, mcs, short_guard, aggregate, scrambler_seed}))
        rows.emplace_back(row.size(), row.data());
    return rows;
}

// Each frame as a tuple of wifi_frame's fields.
template <class Receive>
py::list frames_from(const Receive& receive)
{
    std::vector<wifi_frame> frames;
    {
        const interruptible running;
        receive(frames);
    }
    py::list tuples;
    for (const wifi_frame& frame : frames)
        tuples.append(py::make_tuple(py::bytes(std::string(frame.psdu.begin(), frame.psdu.end())),
                                     frame.fcs_ok, frame.rate, frame.preamble, frame.snr,
                                     frame.frequency_offset, frame.sample, frame.time, frame.mcs,
                                     frame.short_guard, frame.aggregated, frame.rescued));
    return tuples;
}

// `samples` has a row for each of the receiver's antennas.
py::list push(ofdm::receiver& receiver, const dense_array<sample>& samples)
{
    std::array<const sample*, ofdm::most_antennas> rows{};
    for (py::ssize_t antenna = 0; antenna < samples.shape(0); ++antenna)
        rows.at(antenna) = samples.data() + antenna * samples.shape(1);
    return frames_from([&](auto& found) { receiver.push(rows.data(), samples.shape(1), found); });
}

} // namespace

PYBIND11_MODULE(ofdm, module)
{
    module.def("waveform", &waveform);
    py::class_<ofdm::receiver>(module, "receiver")
        .def(py::init([](int antennas, const std::string& algorithm, int list_size,
                         bool pass_bad_frames, unsigned threads) {
            return ofdm::receiver::make({antennas, algorithm, list_size, pass_bad_frames, threads});
        }))
        .def("push", &push)
        .def("finish",
             [](ofdm::receiver& receiver) {
                 return frames_from([&](auto& found) { receiver.finish(found); });
             })
        .def("settled_until", &ofdm::receiver::settled_until)
        .def("decoded_ranges",
             [](const ofdm::receiver& receiver) {
                 py::list ranges;
                 for (const auto& [first, end] : receiver.decoded_ranges())
                     ranges.append(py::make_tuple(first, end));
                 return ranges;
             })
        .def("stats", &ofdm::receiver::stats);
}
