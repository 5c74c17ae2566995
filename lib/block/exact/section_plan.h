// SPDX-License-Identifier: GPL-3.0-or-later

// A fixed program that finds the most likely word of a short code (Fujiwara, Yamamoto, Kasami and
// Lin, "A Trellis-Based Recursive Maximum-Likelihood Decoding Algorithm").
//
// A section is a set of positions. Two patterns on it that differ by a codeword lying wholly inside
// it are interchangeable, so its table keeps only the best of each such class. An entry is the
// least of some sums of an entry from each half, and the whole word's table has one entry.
#pragma once

#include "block/code/code_tables.h"

namespace gr::mldecode::block {

struct section_plan {
    static constexpr int max_length = 32;

    struct table {
        int entries;
        int sums_per_entry;
    };
    struct sum {
        std::uint16_t left;
        std::uint16_t right;
    };

    // Entry 2 * position + bit is that bit alone. The tables' entries follow in order.
    std::vector<table> tables;
    std::vector<sum> sums;
    int entries = 0;
};

// Null if the code is too long, or a search would be quicker.
const section_plan* plan_sections(const code_tables& code);

} // namespace gr::mldecode::block
