// SPDX-License-Identifier: GPL-3.0-or-later

// How many error patterns are as likely as a given one.
#pragma once

#include <vector>

namespace gr::mldecode {

// The logarithm of an upper bound on the number of sets of `costs` that sum to no more than `most`.
//
// Of 2^n equally likely outcomes, only so many are as good as the one in hand. That bounds the
// chance of a false match, whatever the noise is, and however many trials it took to find.
double log_count_within(const std::vector<float>& costs, double most);

} // namespace gr::mldecode
