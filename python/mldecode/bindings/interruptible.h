// SPDX-License-Identifier: GPL-3.0-or-later

// The guard under which every array function does its work.
#pragma once

#include "common/interruption.h"

#include <pybind11/pybind11.h>

#ifdef __linux__
#include <sys/syscall.h>
#include <unistd.h>
#endif

// Releases the GIL, and lets Ctrl-C, or any signal handler that raises, end the work.
class __attribute__((visibility("hidden"))) interruptible
{
    static void run_signal_handlers()
    {
#ifdef __linux__
        // Only the main thread runs handlers, and another may not take the GIL as Python exits.
        if (syscall(SYS_gettid) != getpid())
            return;
#endif
        const pybind11::gil_scoped_acquire acquired;
        if (PyErr_CheckSignals())
            throw pybind11::error_already_set();
    }

    pybind11::gil_scoped_release released_;
    gr::mldecode::interruption interruption_{&run_signal_handlers};
};
