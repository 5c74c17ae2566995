// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/payload/demapper.h"

#include "common/interruption.h"
#include "wifi/ofdm/signal/mapper.h"

namespace gr::mldecode::ofdm {
namespace {

// Three and four streams need a tree search, whose time depends on these.
constexpr double tree_clip = 16;
constexpr std::int64_t most_tree_nodes = 2000;

} // namespace

subcarrier_detector& demapper::detector_for(const data_field& field)
{
    const scheme& mode = field.format.mode;
    auto& detector = detectors_[{mode.streams(), mode.bits_per_point()}];
    if (!detector) {
        mimo_options options;
        options.algorithm = algorithm_;
        if (mode.streams() > 2 && algorithm_ != "mmse" && algorithm_ != "zf") {
            options.clip = tree_clip;
            options.max_work = most_tree_nodes;
        }
        detector = subcarrier_detector::make(mode.streams(), field.antennas,
                                             constellation(mode.bits_per_point()), options);
    }
    return *detector;
}

const float* demapper::demap(const data_field& field)
{
    const scheme& mode = field.format.mode;
    const int count = mode.data_subcarriers();
    channels_.clear();
    for (int i = 0; i < count; ++i)
        for (int antenna = 0; antenna < field.antennas; ++antenna)
            for (int stream = 0; stream < mode.streams(); ++stream)
                channels_.push_back(field.channel[antenna][stream][i] *
                                    field.whitening[antenna][i]);
    subcarrier_detector& detector = detector_for(field);
    detector.set_channels(channels_.data(), count);

    const std::vector<std::uint16_t>& places = interleaver(mode);
    symbol_soft_.resize(places.size());
    soft_.resize(std::max(soft_.size(), places.size() * field.symbols()));
    float* out = soft_.data();
    spectrum ramp;
    // Each antenna's row overwrites the pilots of the one before.
    std::array<complex, most_streams * fft_size> received;
    for (int symbol = 0; symbol < field.symbols(); ++symbol) {
        stop_if_interrupted();
        field.ramp_of(symbol, ramp);
        for (int antenna = 0; antenna < field.antennas; ++antenna)
            multiply(field.received[symbol * field.antennas + antenna], ramp,
                     field.whitening[antenna], &received[antenna * count]);
        detector.detect(received.data(), symbol_soft_.data());
        // Every scheme has a multiple of four code bits.
        const float* const in = symbol_soft_.data();
        for (auto place = places.begin(); place != places.end(); place += 4, out += 4) {
            const std::array<float, 4> four{in[place[0]], in[place[1]], in[place[2]], in[place[3]]};
            std::copy(four.begin(), four.end(), out);
        }
    }
    return soft_.data();
}

} // namespace gr::mldecode::ofdm
