// SPDX-License-Identifier: GPL-3.0-or-later

// Lets a caller end a long computation, as Python does for Ctrl-C and a block for stop().
//
// A loop that may run for over a tenth of a second calls stop_if_interrupted(). That does nothing
// unless the thread has an `interruption`. It throws, so a decoder that was interrupted can only be
// reset or destroyed.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <atomic>
#include <cstdint>
#include <thread>

namespace gr::mldecode {

// Costs a few nanoseconds.
MLDECODE_API void stop_if_interrupted();

// For the hottest loops. `count` rises or falls by one from each call to the next.
inline void stop_if_interrupted(std::int64_t count)
{
    if (__builtin_expect((count & 1023) == 1023, false))
        stop_if_interrupted();
}

// While this lives, its thread calls `poll` about ten times a second. What `poll` throws ends the
// computation, also in the threads of parallel_for.
class MLDECODE_API interruption
{
public:
    explicit interruption(void (*poll)());
    interruption(const interruption&) = delete;
    interruption& operator=(const interruption&) = delete;
    ~interruption();

    // That of this thread, or null.
    static interruption* current();
    // Makes a new thread stop with the one that waits for it.
    static void follow(interruption* leader);

private:
    friend void stop_if_interrupted();

    void (*poll_)();
    interruption* outer_;
    std::thread::id owner_ = std::this_thread::get_id();
    std::int64_t next_poll_;
    std::atomic<bool> stopped_{false};
};

} // namespace gr::mldecode
