// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/stopping.h"

#include <boost/thread/thread_only.hpp>

#include <chrono>
#include <exception>

namespace gr::mldecode {

bool stop_is_overdue()
{
    // Boost forgets the request as it throws, and a block's stop() runs while the stack unwinds.
    if (!boost::this_thread::interruption_requested() && std::uncaught_exceptions() == 0)
        return false;
    using clock = std::chrono::steady_clock;
    // Set when first reached. Each start() and unlock() gives a block a new thread.
    thread_local const clock::time_point deadline = clock::now() + std::chrono::milliseconds(250);
    return clock::now() >= deadline;
}

void leave_if_overdue()
{
    if (stop_is_overdue())
        throw boost::thread_interrupted(); // NOLINT(bugprone-std-exception-baseclass)
}

} // namespace gr::mldecode
