// SPDX-License-Identifier: GPL-3.0-or-later

// Takes steady tones out of one antenna's samples: spurs, and a DC offset that retuning has moved.
// One at 0 Hz stays in, since the synchroniser measures that for each frame.
//
// A notch filter would cut a subcarrier out of every frame. Here a tone is found and measured where
// it stands out, between frames, and its estimate all but coasts through them.
#pragma once

#include "wifi/ofdm/signal/phase_filter.h"
#include "wifi/ofdm/signal/spectrum.h"

#include <optional>

namespace gr::mldecode::ofdm {

class tone_canceller
{
public:
    static constexpr int block_samples = fft_size;
    // It reads this many samples back from a block's end.
    static constexpr int span = 4 * block_samples;

    // Changes the stream's next block in place.
    void cancel(signal_out block);

private:
    struct tone {
        phase_filter carrier; // from one block's centre to the next
        double amplitude = 0, amplitude_variance = 0;
        double first_amplitude = 0;
        double doubt = 0; // the log-likelihood ratio that it has ended
        spectrum ramp;
        double ramp_step = 0;

        // Returns false, and leaves the block alone, if the tone has ended.
        bool cancel(signal_out block);
        void make_ramp();
    };

    void probe(signal_in recent);
    std::optional<tone> fit_tone(signal_in recent, double frequency) const;
    void adopt(const tone& found);

    std::vector<tone> tones_;
    complex dc_offset_ = 0;
    std::int64_t blocks_ = 0, eager_until_ = 0;
};

} // namespace gr::mldecode::ofdm
