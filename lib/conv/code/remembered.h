// SPDX-License-Identifier: GPL-3.0-or-later

// Keeps what is derived from a code for the next decoder of it, since `decode` builds one a call.
#pragma once

#include <gnuradio/mldecode/conv_code.h>

#include <map>
#include <mutex>
#include <tuple>

namespace gr::mldecode::conv {

// A copy of Derive(code), which must not depend on the feedback.
template <auto Derive>
auto remembered(const conv_code& code)
{
    constexpr std::size_t most_codes = 64;
    const std::tuple key{code.k(), code.polys(), code.period(), code.sent_places()};
    static std::mutex guard;
    static std::map<std::remove_const_t<decltype(key)>, decltype(Derive(code))> known;
    const std::scoped_lock lock(guard);
    if (const auto found = known.find(key); found != known.end())
        return found->second;
    if (known.size() == most_codes)
        known.clear();
    return known.emplace(key, Derive(code)).first->second;
}

} // namespace gr::mldecode::conv
