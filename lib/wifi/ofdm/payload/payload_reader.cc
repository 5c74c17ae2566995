// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/payload/payload_reader.h"

#include <algorithm>
#include <utility>

namespace gr::mldecode::ofdm {
namespace {

// A better channel estimate saves frames that are too far gone for a list.
constexpr double refining_leniency = 1.6;

} // namespace

payload payload_reader::read(const sample_store& samples, const ppdu& header, std::int64_t cut,
                             bool may_search)
{
    const ppdu_format& format = header.format;
    const std::int64_t room = cut - header.sync.start - format.data_start();
    const auto symbols = static_cast<int>(std::clamp<std::int64_t>(
        (room + format.symbol_samples() - 1) / format.symbol_samples(), 0, format.symbols()));
    payload result;
    if (symbols == 0)
        return {{subframe{}}, true};

    const symbol_reader reader(samples, header.sync);
    train(reader, header, samples.antennas(), field_);
    tracker_.track(reader, symbols, field_);
    result.delay = field_.delay;
    result.subframes = decode(result);
    const bool is_promising = is_worth_more_work(result);
    result.search_cut = is_promising && !may_search;
    if (is_promising && may_search) {
        if (refiner_.refine(decoder_.code_bits(), field_)) {
            std::vector<subframe> earlier = std::exchange(result.subframes, decode(result));
            merge_good(std::move(earlier), result.subframes);
        }
        for (subframe& part : result.subframes)
            if (!part.fcs_ok)
                decoder_.rescue(part);
    }
    if (result.subframes.empty())
        result.subframes.emplace_back();
    mark_cut(result);
    return result;
}

std::vector<subframe> payload_reader::decode(payload& result)
{
    result.work += field_.symbols();
    return decoder_.decode(field_.format, demapper_.demap(field_), field_.symbols());
}

bool payload_reader::is_worth_more_work(const payload& result)
{
    return std::any_of(result.subframes.begin(), result.subframes.end(), [&](const subframe& part) {
        return !part.fcs_ok && decoder_.is_promising(part, refining_leniency);
    });
}

// A frame that was cut short keeps the bytes that were heard.
void payload_reader::mark_cut(payload& result) const
{
    subframe& last = result.subframes.back();
    result.cut_short = !last.fcs_ok && field_.symbols_heard < field_.format.symbols();
    if (!result.cut_short)
        return;
    const std::size_t heard = field_.symbols_heard * field_.format.mode.data_bits() / 8;
    const std::size_t unheard = std::max(service_bytes + last.end, heard) - heard;
    last.mpdu.resize(last.mpdu.size() - std::min(unheard, last.mpdu.size()));
}

} // namespace gr::mldecode::ofdm
