// From a window to a verified block: plainly, and for a frame that fails, by the searches.
#pragma once

#include "ccsds/reading/crc_search.h"

namespace gr::mldecode::ccsds {

struct reading {
    std::optional<bytes> block;
    // It passed the code, but is idle or displaced.
    bool is_impostor = false;
    int corrected = 0;
    std::int64_t trials = 0;
};

// For one thread.
class frame_reader
{
public:
    explicit frame_reader(const format& link);

    // These decode a `frame` that is placed. The first saves conditioning its soft bits, and making
    // floats of bytes, but may fail where the second does not. Only the second readies a rescue.
    reading read_quickly(window& frame, const soft_store& store);
    reading read_plainly(window& frame, const soft_store& store);
    reading rescue(const window& frame, std::int64_t max_work);

    // Whether a decoded frame fits the convolutional code better than noise would.
    bool carries_the_code(const window& frame);

private:
    reading verified(const window& frame, std::optional<bytes> block) const;

    const format& link_;
    inner_decoder decoder_;
    std::optional<crc_search> crc_;
    std::vector<float> random_signs_;
    std::uint32_t random_ = 1;
};

} // namespace gr::mldecode::ccsds
