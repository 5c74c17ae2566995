// SPDX-License-Identifier: GPL-3.0-or-later

// After a bad delimiter the search goes on at every fourth byte (IEEE 802.11, annex O.2). One in
// 65,536 of those passes by chance, so a length is believed only if the FCS or the next delimiter
// bears it out.

#include "wifi/ofdm/payload/subframes.h"

#include "wifi/dsss/signal/plcp.h"

#include <algorithm>

namespace gr::mldecode::ofdm {
namespace {

// An acknowledgement, which is the shortest MPDU.
constexpr std::size_t shortest_lost_subframe = delimiter_bytes + 14;

subframe subframe_at(const bytes& psdu, std::size_t first, std::size_t end)
{
    subframe found{first, end, {psdu.begin() + first + delimiter_bytes, psdu.begin() + end}};
    found.fcs_ok = wifi::has_valid_fcs(found.mpdu);
    return found;
}

// Its delimiter may be all that is wrong with it, but then the length of its padding is unknown.
subframe lost_subframe(const bytes& psdu, std::size_t first, std::size_t end)
{
    for (std::size_t padding = 1; padding < delimiter_bytes; ++padding)
        if (subframe found = subframe_at(psdu, first, end - padding); found.fcs_ok)
            return found;
    return subframe_at(psdu, first, end);
}

std::vector<subframe> split_aggregate(const bytes& psdu)
{
    const std::size_t size = psdu.size();
    std::vector<subframe> found;
    std::size_t accounted = 0;
    const auto account_until = [&](std::size_t end) {
        if (end >= accounted + shortest_lost_subframe)
            found.push_back(lost_subframe(psdu, accounted, end));
    };
    // Delimiters inside each other could have every byte checked a thousand times.
    std::size_t checked_in_vain = 0;
    for (std::size_t first = 0; first + delimiter_bytes <= size;) {
        const std::optional<std::size_t> length = parse_delimiter(&psdu[first]);
        const std::size_t end = first + delimiter_bytes + length.value_or(0);
        if (!length || end > size) {
            first += delimiter_bytes;
            continue;
        }
        subframe next = subframe_at(psdu, first, end);
        if (*length > 0 && !next.fcs_ok && first != accounted && checked_in_vain < size &&
            padded(end) + delimiter_bytes <= size && !parse_delimiter(&psdu[padded(end)])) {
            checked_in_vain += *length;
            first += delimiter_bytes;
            continue;
        }
        account_until(first);
        if (*length > 0)
            found.push_back(std::move(next));
        first = accounted = padded(end);
    }
    account_until(size);
    return found;
}

} // namespace

std::vector<subframe> split_psdu(const bytes& psdu, bool aggregated)
{
    if (aggregated)
        return split_aggregate(psdu);
    return {{0, psdu.size(), psdu, wifi::has_valid_fcs(psdu)}};
}

void merge_good(std::vector<subframe> more, std::vector<subframe>& known)
{
    for (subframe& added : more) {
        const auto first =
            std::partition_point(known.begin(), known.end(),
                                 [&](const subframe& old) { return old.end <= added.first; });
        const auto end = std::partition_point(
            first, known.end(), [&](const subframe& old) { return old.first < added.end; });
        if (added.fcs_ok &&
            std::none_of(first, end, [](const subframe& old) { return old.fcs_ok; }))
            known.insert(known.erase(first, end), std::move(added));
    }
}

} // namespace gr::mldecode::ofdm
