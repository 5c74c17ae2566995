// SPDX-License-Identifier: GPL-3.0-or-later

// Tells which functions of an optimised library run, at the cost of one signal for each.
//
// A function's first byte becomes a breakpoint, whose handler puts the byte back and runs it.

#include <sys/mman.h>
#include <ucontext.h>

#include <csignal>
#include <cstdint>
#include <map>

namespace {

constexpr unsigned char int3 = 0xCC;
constexpr std::uintptr_t page = 4096;

std::map<unsigned char*, unsigned char> first_bytes;

void restore(int, siginfo_t*, void* context)
{
    greg_t& next = static_cast<ucontext_t*>(context)->uc_mcontext.gregs[REG_RIP];
    auto* const entry = reinterpret_cast<unsigned char*>(--next); // NOLINT(*-int-to-ptr)
    *entry = first_bytes.at(entry);
}

} // namespace

extern "C" bool set_breakpoint(unsigned char* entry)
{
    struct sigaction action{};
    action.sa_sigaction = restore;
    action.sa_flags = SA_SIGINFO;
    unsigned char* const start = entry - reinterpret_cast<std::uintptr_t>(entry) % page;
    if (sigaction(SIGTRAP, &action, nullptr) != 0 ||
        mprotect(start, page, PROT_READ | PROT_WRITE | PROT_EXEC) != 0)
        return false;
    first_bytes.emplace(entry, *entry);
    *entry = int3;
    return true;
}

extern "C" bool was_reached(const unsigned char* entry)
{
    return *entry != int3;
}
