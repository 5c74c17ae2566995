// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/hdlc/segments.h"

namespace gr::mldecode::link {

segment segment_scanner::close(const bit_track& track, std::int64_t end)
{
    // Random bits hold a delimiter once in 126, and a flag at a given place once in 256.
    constexpr float for_each_bit = 1 / 126.0F;
    constexpr float for_adjacent_flags = 5.5F;
    constexpr float for_each_segment = -2;
    segment made{open(), end, latest_.closed_by_flag, is_flag_at(track, end), 0};
    const bool are_adjacent = made.size() <= 0 && made.opened_by_flag && made.closed_by_flag;
    const bool was_idle = (track.at(end - 17) & 0xFFFFFF) == 0xFFFFFF;
    const float gain = are_adjacent
                           ? for_adjacent_flags
                           : for_each_segment + for_each_bit * static_cast<float>(made.size());
    made.evidence = was_idle ? 0 : std::clamp(latest_.evidence + gain, 0.0F, most_evidence);
    return latest_ = made;
}

bool unstuff(const bit_track& track, std::int64_t first, std::int64_t end, bytes& frame)
{
    constexpr int at_once = 48;
    frame.resize(std::max<std::int64_t>(end - first, 0) / 8);
    std::uint8_t* out = frame.data();
    std::uint64_t held = 0;
    int held_count = 0;
    bool is_unbroken = true;
    for (; first < end; first += at_once) {
        auto count = static_cast<int>(std::min<std::int64_t>(end - first, at_once));
        const std::uint64_t wanted = (std::uint64_t{1} << count) - 1;
        const std::uint64_t around = track.at(first - 8);
        const std::uint64_t two = around & around << 1;
        std::uint64_t stuffed = (two & two << 2 & around << 4) >> 7 & wanted;
        std::uint64_t word = around >> 8 & wanted;
        is_unbroken &= (word & stuffed) == 0;
        for (; stuffed != 0; --count) {
            const std::uint64_t below = (stuffed & -stuffed) - 1;
            word = (word & below) | (word >> 1 & ~below);
            stuffed = (stuffed & (stuffed - 1)) >> 1;
        }
        held |= word << held_count;
        for (held_count += count; held_count >= 8; held_count -= 8, held >>= 8)
            *out++ = held;
    }
    frame.resize(out - frame.data());
    return is_unbroken && held_count == 0;
}

bool unstuff_block(const bytes& block, bool low_bit_first, bytes& frame)
{
    bits stream;
    append_bits(block.data(), block.size(), stream, low_bit_first);
    stream.resize((stream.size() + 63) / 64 * 64);
    bit_track track{line_code()};
    track.append(reinterpret_cast<const std::int8_t*>(stream.data()), stream.size());
    bool is_found = false;
    segment_scanner().scan(track, track.end(), [&](const segment& ended) {
        if (!is_found && ended.size() > 0 && ended.opened_by_flag && ended.closed_by_flag)
            is_found = unstuff(track, ended.first, ended.end, frame);
    });
    return is_found;
}

} // namespace gr::mldecode::link
