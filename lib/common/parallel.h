// SPDX-License-Identifier: GPL-3.0-or-later

// Spreads independent items over threads.
#pragma once

#include "common/interruption.h"

#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstddef>
#include <future>
#include <thread>
#include <vector>

namespace gr::mldecode {

// How many threads a `threads` option asks for: 0 means one for each core.
inline unsigned thread_count(unsigned threads)
{
    constexpr unsigned most = 256;
    return std::clamp(threads ? threads : std::thread::hardware_concurrency(), 1U, most);
}

// Calls work(worker, begin, end) on pieces of `grain` items that cover [0, count). The pieces are
// the same for any number of threads. `worker` is below thread_count(threads), and no two calls
// with the same `worker` overlap, so it can index scratch memory. Exceptions reach the caller.
template <class Work>
void parallel_for(std::size_t count, std::size_t grain, unsigned threads, const Work& work)
{
    std::atomic<std::size_t> next{0};
    const auto take_pieces = [&](unsigned worker) {
        for (std::size_t begin = next.fetch_add(grain); begin < count;
             begin = next.fetch_add(grain)) {
            stop_if_interrupted();
            work(worker, begin, std::min(count, begin + grain));
        }
    };
    const std::size_t pieces = (count + grain - 1) / grain;
    const std::size_t workers =
        pieces > 1 ? std::min<std::size_t>(thread_count(threads), pieces) : 1;
    std::vector<std::future<void>> helpers;
    for (unsigned worker = 1; worker < workers; ++worker)
        helpers.push_back(std::async(std::launch::async,
                                     [&take_pieces, worker, leader = interruption::current()] {
                                         interruption::follow(leader);
                                         take_pieces(worker);
                                     }));
    take_pieces(0);
    for (auto& helper : helpers) {
        while (helper.wait_for(std::chrono::milliseconds(20)) == std::future_status::timeout)
            stop_if_interrupted();
        helper.get();
    }
}

} // namespace gr::mldecode
