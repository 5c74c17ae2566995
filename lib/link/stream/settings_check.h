// SPDX-License-Identifier: GPL-3.0-or-later

// Notices the wrong settings under which frames still pass Reed-Solomon.
//
// The randomiser's sequence is a codeword, a (255,223) word is a (255,239) word too, and a
// shortened word stays one when zeros are put behind it. Each question is closed by the first
// frames that answer it, so a long pass costs nothing and cannot raise a false alarm.
#pragma once

#include "link/stream/frame_reader.h"

namespace gr::mldecode::link {

class settings_check
{
public:
    explicit settings_check(const format& link);

    // Takes each block that passed Reed-Solomon, in order.
    void look(const reading& passed);
    // At the end of a stream, less has to do.
    void finish();

    const std::vector<std::string>& warnings() const { return warnings_; }

private:
    // What speaks for the frames as they are with one setting of the randomiser.
    struct signs_of_order {
        void look(const bytes& block, int frame_size);

        // The latest header for each frame counter.
        std::array<std::optional<std::array<std::uint8_t, 6>>, 65> latest{};
        int counted_steps = 0; // in a row
        int padded_frames = 0;
    };

    void check_randomiser(const bytes& block);
    void check_parity(const bytes& block);
    void check_size(const reading& passed);
    void warn_of_size();

    const format& link_;
    bytes randomiser_; // that of CCSDS
    bool doubts_randomiser_, doubts_parity_, doubts_size_;
    signs_of_order as_set_, otherwise_;
    int spare_bytes_ = reed_solomon::most_parity; // in each word
    int telling_bytes_ = 0;
    bytes latest_block_;
    std::vector<std::string> warnings_;
};

} // namespace gr::mldecode::link
