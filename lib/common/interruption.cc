// SPDX-License-Identifier: GPL-3.0-or-later

#include "common/interruption.h"

#include <ctime>
#include <stdexcept>

namespace gr::mldecode {
namespace {

constexpr std::int64_t nanoseconds_between_polls = 100'000'000;

thread_local interruption* watched = nullptr;

std::int64_t nanoseconds()
{
    timespec now{};
#ifdef CLOCK_MONOTONIC_COARSE
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
#else
    clock_gettime(CLOCK_MONOTONIC, &now);
#endif
    return now.tv_sec * std::int64_t{1'000'000'000} + now.tv_nsec;
}

} // namespace

interruption::interruption(void (*poll)())
    : poll_(poll), outer_(watched), next_poll_(nanoseconds() + nanoseconds_between_polls)
{
    watched = this;
}

interruption::~interruption()
{
    watched = outer_;
}

interruption* interruption::current()
{
    return watched;
}

void interruption::follow(interruption* leader)
{
    watched = leader;
}

void stop_if_interrupted()
{
    interruption* const scope = watched;
    if (!scope)
        return;
    if (scope->stopped_.load(std::memory_order_relaxed))
        throw std::runtime_error("interrupted");
    if (std::this_thread::get_id() != scope->owner_ || nanoseconds() < scope->next_poll_)
        return;
    try {
        scope->poll_();
    } catch (...) {
        scope->stopped_ = true;
        throw;
    }
    scope->next_poll_ = nanoseconds() + nanoseconds_between_polls;
}

} // namespace gr::mldecode
