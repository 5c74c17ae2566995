// SPDX-License-Identifier: GPL-3.0-or-later

// Decodes a packet's header by maximum likelihood, which is by trying each of its values.
#pragma once

#include "link/packets/marker_search.h"

#include <algorithm>

namespace gr::mldecode::link {

// A marker, and what the soft bits say of the header behind it.
struct sighting {
    marker_peak marker;
    // Bounds the chance that random bits fit the marker and any header as well. It is a logarithm.
    double log_chance = 0;
    std::vector<float> ratios; // log-likelihood ratios of the header's bits
    // The headers that are worth a try, the likeliest first, as places in the link's list.
    std::vector<int> headers;
    // Those that a receiver without a search tries: the likeliest, and that of the hard decisions.
    std::vector<int> plain_headers;
    // The packet is surely there if its block holds a signal.
    bool is_convincing = false;

    bool is_plain(int header) const
    {
        return std::count(plain_headers.begin(), plain_headers.end(), header) > 0;
    }
    double log_likelihood(const link_header& header) const;
    // Adds what was seen of the same marker without the equaliser, so that none of that is lost.
    void take_in(const sighting& plain);
};

class header_reader
{
public:
    header_reader(const link_description& link, const packet_layout& layout);

    sighting read(const soft_store& store, const marker_peak& marker);

private:
    void score(const std::vector<float>& ratios);
    std::vector<int> likeliest() const;

    packet_layout layout_;
    line_code line_;
    std::vector<link_header> headers_;
    int width_;
    std::vector<float> soft_, data_, scores_;
};

} // namespace gr::mldecode::link
