// How easily chance would do as well.
#pragma once

#include <vector>

namespace gr::mldecode::link {

// The logarithm of an upper bound on the number of sets of `costs` that sum to no more than `most`.
//
// Of 2^n equally likely outcomes, only so many are as good as the one in hand. That bounds the
// chance of a false match, whatever the noise is, and however many trials it took to find.
double log_count_within(const std::vector<float>& costs, double most);

// The most wrong bits that a slicer can allow in each of so many sync words of this `width`.
// Receivers commonly allow 4 in 32, which noise reaches at one place in 100,000.
int tolerated_errors(int width, int sync_words = 1);

} // namespace gr::mldecode::link
