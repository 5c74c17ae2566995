// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/viterbi16/traceback.h"

namespace gr::mldecode::conv::viterbi16 {
namespace {

template <int Memory>
void trace_with_memory(const traceback_job& job)
{
    (job.outputs == 2 ? traceback<Memory, 2>::run : traceback<Memory, 3>::run)(job);
}

} // namespace

void trace_back(const traceback_job& job)
{
    static constexpr std::array by_memory{trace_with_memory<4>, trace_with_memory<5>,
                                          trace_with_memory<6>, trace_with_memory<7>,
                                          trace_with_memory<8>};
    by_memory[job.memory - least_memory](job);
}

} // namespace gr::mldecode::conv::viterbi16
