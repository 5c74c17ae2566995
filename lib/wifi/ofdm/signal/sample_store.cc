// SPDX-License-Identifier: GPL-3.0-or-later

#include "wifi/ofdm/signal/sample_store.h"

#include <algorithm>

namespace gr::mldecode::ofdm {

void sample_store::make_room(std::size_t count)
{
    const std::size_t size = end_ - first_ + count + wifi::vector_slack;
    for (row& samples : rows_)
        if (samples.re.size() < size) {
            samples.re.resize(size);
            samples.im.resize(size);
        }
}

void sample_store::append(const complex* const* antennas, std::size_t first, std::size_t count)
{
    make_room(count);
    for (int antenna = 0; antenna < this->antennas(); ++antenna)
        wifi::split_samples(antennas[antenna] + first, count, at(antenna, end_));
    end_ += static_cast<std::int64_t>(count);
}

void sample_store::append_silence(std::size_t count)
{
    const std::vector<complex> silence(count);
    const std::vector<const complex*> rows(antennas(), silence.data());
    append(rows.data(), 0, count);
}

// They go once they are most of the store, so that moving the rest takes little time.
void sample_store::forget_before(std::int64_t sample)
{
    const std::int64_t unneeded = std::min(sample, end_) - lead_in - first_;
    if (4 * unneeded <= 3 * (end_ - first_))
        return;
    for (row& samples : rows_)
        for (std::vector<float>* part : {&samples.re, &samples.im})
            std::copy(part->begin() + unneeded, part->begin() + (end_ - first_), part->begin());
    first_ += unneeded;
}

} // namespace gr::mldecode::ofdm
