// SPDX-License-Identifier: GPL-3.0-or-later

// The frames that were found, in order. Those that failed wait here for the search.
//
// Nothing that the search learns goes back to the finding of frames. So it can run on many frames
// at once, and the result does not depend on how many.
#pragma once

#include "link/signal/roles.h"
#include "link/stream/settings_check.h"

namespace gr::mldecode::link {

struct found_frame {
    std::int64_t position = 0;
    // A frame that begins before this is the same stretch of signal.
    std::int64_t claimed_until = 0;
    double es_n0 = 0;
    reading result;
    bytes guess; // the block as it was decoded, if it failed
    std::optional<window> to_rescue;
};

class frame_queue
{
public:
    frame_queue(const format& link, const link_options& options);

    void add(found_frame frame);
    // Hands over all that is settled. No later frame will begin before `horizon`.
    void take(std::int64_t horizon, findings& found);
    // After the last take() of a stream.
    void restart();

    const std::vector<std::string>& warnings() const { return settings_.warnings(); }

private:
    void settle();
    void deliver(found_frame& frame);
    void give_up_before(std::int64_t position);

    const format& link_;
    link_options options_;
    std::vector<std::unique_ptr<frame_reader>> readers_;
    std::vector<found_frame> waiting_;
    // It counts only once no frame is recovered in its place.
    std::optional<found_frame> lost_;
    std::int64_t claimed_until_ = 0;
    std::vector<link_frame> settled_;
    std::int64_t trials_ = 0;
    settings_check settings_;
};

} // namespace gr::mldecode::link
