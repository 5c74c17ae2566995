// SPDX-License-Identifier: GPL-3.0-or-later

// Puts in order the frames that the slicer, the search and FX.25's blocks give, each once.
#pragma once

#include "link/signal/roles.h"

#include <deque>

namespace gr::mldecode::link {

class frame_order
{
public:
    struct entry {
        link_frame frame;
        std::int64_t end; // of its closing flag, or of its block
    };

    // It replaces all that it overlaps.
    void add(link_frame frame, std::int64_t end)
    {
        // Neighbours may share a flag.
        const auto overlaps = [&](const entry& other) {
            return other.frame.position + 8 < end && frame.position + 8 < other.end;
        };
        waiting_.erase(std::remove_if(waiting_.begin(), waiting_.end(), overlaps), waiting_.end());
        const auto later = std::find_if(waiting_.begin(), waiting_.end(), [&](const entry& other) {
            return other.frame.position > frame.position;
        });
        waiting_.insert(later, {std::move(frame), end});
    }

    // The latest frame, if it has failed and still waits.
    const entry* latest_loss() const
    {
        return !waiting_.empty() && waiting_.back().frame.failed ? &waiting_.back() : nullptr;
    }

    bool has_given_after(std::int64_t position) const { return latest_given_ > position; }

    // Gives the frames that end by `settled`. One that has failed may be the first part of a frame
    // that is still to be rescued, so it waits for a later one, or until it ends by `given_up`.
    void release(std::int64_t settled, std::int64_t given_up, findings& found)
    {
        auto end = waiting_.begin();
        for (auto next = waiting_.begin(); next != waiting_.end() && next->end <= settled; ++next)
            if (!next->frame.failed || next->end <= given_up)
                end = next + 1;
        for (auto next = waiting_.begin(); next != end; ++next) {
            latest_given_ = next->frame.failed ? latest_given_ : next->frame.position;
            found.frames.push_back(std::move(next->frame));
        }
        waiting_.erase(waiting_.begin(), end);
    }

private:
    std::deque<entry> waiting_;
    std::int64_t latest_given_ = -1;
};

} // namespace gr::mldecode::link
