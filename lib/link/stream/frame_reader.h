// SPDX-License-Identifier: GPL-3.0-or-later

// From a window to a verified block: plainly, and for a frame that fails, by the searches.
#pragma once

#include "link/stream/false_frames.h"

namespace gr::mldecode::link {

struct reading {
    bool is_verified() const { return found == verdict::genuine; }
    // Another try may still find the frame.
    bool has_failed() const { return found == verdict::failed || found == verdict::slipped; }

    verdict found = verdict::failed;
    bytes block{}; // if one passed the code
    int corrected = 0;
    bool overlaps_next_frame = false;
    std::int64_t trials = 0;
};

// For one thread. Each function decodes a `frame` that is placed.
class frame_reader
{
public:
    explicit frame_reader(const format& link);

    // For a frame that is surely there. It saves conditioning the soft bits, and making floats of
    // bytes, but may fail where read_plainly() does not.
    reading read_quickly(window& frame, const soft_store& store);
    // Where a frame `is_there`, a word that passes the check is taken, as any receiver takes it.
    // Elsewhere noise gets many tries, so a weak check needs the soft bits to bear it out.
    reading read_plainly(window& frame, const soft_store& store, bool is_there);
    // After that, for a frame that is there and failed: with its offset measured anew, and as the
    // plainest receivers read it. It leaves `frame` ready for a rescue.
    reading read_again(window& frame, const soft_store& store);
    reading rescue(window& frame, std::int64_t max_work);

    bool holds_signal(const window& frame)
    {
        return decoder_.holds_signal(frame.soft, frame.fit, frame.block_step, frame.end_step);
    }

private:
    reading checked(window& frame, bool is_there);
    reading verified(const window& frame, std::optional<bytes> block) const;

    const format& link_;
    inner_decoder decoder_;
};

} // namespace gr::mldecode::link
