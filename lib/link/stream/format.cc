// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/stream/format.h"

#include "link/signal/description.h"

#include <algorithm>

namespace gr::mldecode::link {
namespace {

using std::to_string;
constexpr std::size_t shortest_pattern = 16;

bool is_ccsds(const reed_solomon_parameters& code)
{
    const reed_solomon_parameters standard;
    return code.field_polynomial == standard.field_polynomial &&
           code.root_step == standard.root_step && !code.first_root;
}

} // namespace

format::format(const link_description& link)
    : block_format(link), marker(link.marker),
      differential(link.differential != link_differential::none), code_order(link.code_order),
      has_ccsds_code(link.reed_solomon && is_ccsds(*link.reed_solomon)),
      has_dual_basis(link.reed_solomon && link.reed_solomon->dual_basis),
      widest_shift(widest_shift_of(link))
{
    constexpr int longest_period = 64;
    require(period() <= longest_period, "the code's puncturing period is " + to_string(period()) +
                                            " steps, but a link's can be at most " +
                                            to_string(longest_period));
    for (int phase = 0; phase < period(); ++phase)
        for (const int previous : {0, 1})
            patterns_.push_back(make_pattern(phase, previous));
}

sync_word_pattern format::make_pattern(int phase, int previous) const
{
    bits line = line_bits(nullptr, 0, previous);
    line.insert(line.begin(), phase, 0);
    bits code_bits;
    encode(line, code_bits);
    const int known_from = code_bits_in(phase + std::min(memory(), sync_word_steps()));
    sync_word_pattern made{known_from - code_bits_in(phase),
                           {code_bits.begin() + known_from, code_bits.end()}};
    require(made.code_bits.size() >= shortest_pattern,
            "a marker of " + to_string(sync_word_steps()) + " bits fixes only " +
                to_string(made.code_bits.size()) + " code bits of this code, and it takes " +
                to_string(shortest_pattern) + " to find it; use a longer marker");
    return made;
}

sync_word_pattern format::pattern_as_sent(int phase, int previous) const
{
    const sync_word_pattern& natural = pattern(phase, previous);
    if (code_order.empty())
        return natural;
    // Whole periods hold the same bits in either order.
    const auto size = static_cast<int>(code_order.size());
    const int skipped = (size - (code_bits_in(phase) + natural.first) % size) % size;
    sync_word_pattern made{natural.first + skipped, {}};
    for (int first = skipped; first + size <= static_cast<int>(natural.code_bits.size());
         first += size)
        for (const int place : code_order)
            made.code_bits.push_back(natural.code_bits[first + place]);
    require(made.code_bits.size() >= shortest_pattern,
            "the marker is too short to be found in this code_order; use a longer one");
    return made;
}

bits format::line_bits(const std::uint8_t* sent, std::size_t count, std::uint8_t previous) const
{
    bits line;
    append_bits(marker.data(), marker.size(), line);
    append_bits(sent, count, line);
    std::uint64_t history = previous;
    line_coding.encode(line.data(), line.size(), history);
    return line;
}

} // namespace gr::mldecode::link
