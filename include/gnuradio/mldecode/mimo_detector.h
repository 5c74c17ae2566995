// SPDX-License-Identifier: GPL-3.0-or-later

// Maximum-likelihood detection of MIMO symbols, without GNU Radio.
#pragma once

#include <gnuradio/mldecode/api.h>

#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace gr::mldecode {

struct mimo_options {
    std::string algorithm = "auto";     // or "sphere", "dijkstra", "zf", "mmse"
    std::string ordering = "sorted-qr"; // or "none", "norm", "optimal"
    // Of one complex sample. Soft output and "mmse" need it; "sphere" takes its radius from it.
    std::optional<double> noise_variance;
    bool soft = false;
    double clip = std::numeric_limits<double>::infinity();
    std::int64_t max_work = 1000000; // nodes for each vector
    // The bits of each point, most significant first. If empty, they are the point's index.
    std::vector<std::uint8_t> labels;
    // One for each receive antenna, above 0. If given, they replace noise_variance.
    std::vector<double> noise_variances = {};
};

// Vector i has the variance at variances[i * vector_stride + a * antenna_stride] on antenna a, so
// a stride of 0 gives them all the same. With an antenna_stride, each must be above 0.
struct mimo_noise {
    const double* variances = nullptr;
    std::size_t vector_stride = 0;
    std::size_t antenna_stride = 0;
};

// Real multiplications and divisions spent on one vector, and the longest that its queue was.
struct mimo_counts {
    std::int64_t preprocessing = 0;
    std::int64_t search = 0;
    std::int64_t queue_size = 0;
};

// Where the results go, vector after vector. Any may be null.
struct mimo_results {
    std::uint8_t* symbols = nullptr; // an index into the points for each transmit antenna
    float* soft = nullptr;           // with mimo_options::soft, a ratio for each bit of each
    std::int64_t* work = nullptr;
    bool* certified = nullptr;
    mimo_counts* counts = nullptr; // for hard decisions by "sphere" and "dijkstra"

    // Those of vector `first` and after, where each has this many symbols and soft bits.
    mimo_results from(std::size_t first, std::size_t transmit, std::size_t soft_bits) const
    {
        const auto row = [first](auto* rows, std::size_t length) {
            return rows ? rows + first * length : nullptr;
        };
        return {row(symbols, transmit), row(soft, soft_bits), row(work, 1), row(certified, 1),
                row(counts, 1)};
    }
};

// Serves one thread at a time. Arguments that do not fit throw std::invalid_argument.
class MLDECODE_API mimo_detector
{
public:
    static std::unique_ptr<mimo_detector> make(int transmit, int receive,
                                               const std::vector<std::complex<float>>& points,
                                               const mimo_options& options = {});
    virtual ~mimo_detector() = default;

    // Symbols in a vector of results, or soft bits with mimo_options::soft.
    virtual int output_length() const = 0;

    virtual void set_noise_variance(std::optional<double> noise_variance) = 0;
    virtual void set_clip(double clip) = 0;

    // A channel is `receive` rows of `transmit` entries. That of vector i starts at
    // channels + i * channel_stride, so a stride of 0 gives all vectors the same one.
    // Any number of `threads` (0: one for each core) gives the same results.
    virtual void detect(const std::complex<float>* channels, std::size_t channel_stride,
                        const std::complex<float>* received, std::size_t count,
                        const mimo_results& results, unsigned threads) = 0;

    // The same, with noise that may differ between vectors and between antennas, for this call.
    // A subclass of your own need not offer it: the default throws std::logic_error.
    virtual void detect_with_noise(const std::complex<float>* channels, std::size_t channel_stride,
                                   const std::complex<float>* received, const mimo_noise& noise,
                                   std::size_t count, const mimo_results& results,
                                   unsigned threads);
};

} // namespace gr::mldecode
