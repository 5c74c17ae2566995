// SPDX-License-Identifier: GPL-3.0-or-later

// Writes a deframer's frames to a file: back to back, as KISS, or as CADUs.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/mldecode/api.h>

#include <optional>
#include <string>

namespace gr::mldecode {

// With a `time`, in seconds since 1970, gr-satellites' timestamp frame goes first.
MLDECODE_API std::string kiss_record(const std::vector<std::uint8_t>& frame,
                                     std::optional<double> time);

inline std::vector<std::uint8_t> cadu_of(std::vector<std::uint8_t> marker,
                                         const std::vector<std::uint8_t>& data,
                                         const std::vector<std::uint8_t>& parity)
{
    marker.insert(marker.end(), data.begin(), data.end());
    marker.insert(marker.end(), parity.begin(), parity.end());
    return marker;
}

class MLDECODE_API frame_file_sink : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<frame_file_sink>;
    // `format` is "frames", "kiss" or "cadu". If it `reports`, it logs its counts as they grow.
    static sptr make(int descriptor, const std::string& path, const std::string& format,
                     bool replaces, bool reports);
};

} // namespace gr::mldecode
