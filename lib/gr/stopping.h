// SPDX-License-Identifier: GPL-3.0-or-later

// Ends a block's long computation when its flowgraph stops.
//
// GNU Radio asks a block's thread to end by Boost's interruption, and looks for that only between
// calls. It asks in the same way for stop() and for lock(), so a block first gets a quarter of a
// second, in which ordinary work ends by itself and loses nothing.
#pragma once

#include "common/interruption.h"

#include <boost/thread/exceptions.hpp>

namespace gr::mldecode {

// True once this thread has been asked to end, and its time is up.
bool stop_is_overdue();

// Then this throws boost::thread_interrupted, on which GNU Radio calls stop() and ends the thread.
// That may leave a message handler, but never work(): GNU Radio would count the block's buffers as
// in use for good, and its neighbours would hang after unlock().
void leave_if_overdue();

// Calls work(). False if a stop has cut it short; the scheduler then calls the block no more.
template <class Work>
bool runs_to_end(const Work& work)
{
    // A backlog of short calls would never reach the first poll.
    if (stop_is_overdue())
        return false;
    try {
        const interruption watching(&leave_if_overdue);
        work();
        return true;
    } catch (const boost::thread_interrupted&) {
        return false;
    }
}

} // namespace gr::mldecode
