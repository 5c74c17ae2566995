// SPDX-License-Identifier: GPL-3.0-or-later

#include "arrays.h"
#include "batches.h"

#include <gnuradio/mldecode/mimo_fading_channel.h>
#include <gnuradio/mldecode/mimo_pilots.h>
#include <gnuradio/mldecode/sphere_detector.h>

#include <cstring>

namespace {

using namespace gr::mldecode;
using without_gil = py::call_guard<py::gil_scoped_release>;

mimo_options make_options(std::string algorithm, std::string ordering,
                          std::optional<double> noise_variance, std::vector<double> noise_variances,
                          bool soft, double clip, std::int64_t max_work,
                          std::vector<std::uint8_t> labels)
{
    return {std::move(algorithm), std::move(ordering),       noise_variance, soft, clip, max_work,
            std::move(labels),    std::move(noise_variances)};
}

// Rows that serve the received vectors in turn, and then begin again.
template <class Item>
struct cycle {
    explicit cycle(const dense_array<Item>& rows)
        : first(rows.data()), period(rows.shape(0)), stride(period > 1 ? rows.size() / period : 0)
    {
    }

    const Item* at(std::size_t vector) const { return first + vector % period * stride; }
    // The end of the vectors, from `begin` on, whose rows lie `stride` apart.
    std::size_t run_end(std::size_t begin, std::size_t end) const
    {
        return period > 1 ? std::min(end, begin - begin % period + period) : end;
    }

    const Item* first;
    std::size_t period, stride;
};

// `variances` has one column, or one for each antenna; with no rows, the options have the noise.
class detection
{
public:
    static constexpr std::size_t grain = 256;

    detection(const dense_array<gr_complex>& channels, const dense_array<gr_complex>& received,
              const dense_array<double>& variances, const std::vector<gr_complex>& points,
              const mimo_options& options)
        : count(received.shape(0)), receive(channels.shape(1)), transmit(channels.shape(2)),
          channels_(channels), variances_(variances), received_(received.data()),
          antenna_stride_(variances.shape(1) > 1 ? 1 : 0), points_(points), options_(options),
          first_(make())
    {
        soft_bits = options.soft ? first_->output_length() : 0;
    }

    // Calls piece(detector, begin, end) for up to `grain` vectors at a time.
    template <class Piece>
    void for_pieces(unsigned threads, const Piece& piece)
    {
        decode_ranges(std::move(first_), [this] { return make(); }, count, grain, threads, piece);
    }

    // `results` are those of vector `begin` and after.
    void run(mimo_detector& detector, std::size_t begin, std::size_t end,
             const mimo_results& results) const
    {
        for (std::size_t first = begin, last = 0; first < end; first = last) {
            last = variances_.run_end(first, channels_.run_end(first, end));
            const gr_complex* vectors = received_ + first * receive;
            const mimo_results own = results.from(first - begin, transmit, soft_bits);
            if (variances_.period == 0)
                detector.detect(channels_.at(first), channels_.stride, vectors, last - first, own,
                                1);
            else
                detector.detect_with_noise(
                    channels_.at(first), channels_.stride, vectors,
                    {variances_.at(first), variances_.stride, antenna_stride_}, last - first, own,
                    1);
        }
    }

    py::ssize_t count, receive, transmit, soft_bits = 0;

private:
    std::unique_ptr<mimo_detector> make() const
    {
        return mimo_detector::make(int(transmit), int(receive), points_, options_);
    }

    cycle<gr_complex> channels_;
    cycle<double> variances_;
    const gr_complex* received_;
    std::size_t antenna_stride_;
    const std::vector<gr_complex>& points_;
    const mimo_options& options_;
    std::unique_ptr<mimo_detector> first_;
};

py::tuple detect(const dense_array<gr_complex>& channels, const dense_array<gr_complex>& received,
                 const dense_array<double>& variances, const std::vector<gr_complex>& points,
                 const mimo_options& options, bool counters, unsigned threads)
{
    detection job(channels, received, variances, points, options);
    dense_array<std::uint8_t> symbols({job.count, job.transmit});
    dense_array<float> soft({job.count, job.soft_bits});
    dense_array<std::int64_t> work(job.count);
    dense_array<bool> certified(job.count);
    static_assert(sizeof(mimo_counts) == 3 * sizeof(std::int64_t));
    dense_array<std::int64_t> counts({job.count, py::ssize_t{counters ? 3 : 0}});
    const mimo_results results{symbols.mutable_data(), options.soft ? soft.mutable_data() : nullptr,
                               work.mutable_data(), certified.mutable_data(),
                               counters ? reinterpret_cast<mimo_counts*>(counts.mutable_data())
                                        : nullptr};
    // Each thread factors a shared channel for itself, which would show in the counts.
    job.for_pieces(counters ? 1 : threads,
                   [&](mimo_detector& own, std::size_t begin, std::size_t end) {
                       job.run(own, begin, end, results.from(begin, job.transmit, job.soft_bits));
                   });
    return py::make_tuple(symbols, soft, work, certified, counts);
}

// The ratios, and the number of vectors that are neither certified nor erased. Filling the other
// arrays would take as long as detecting two streams.
py::tuple detect_ratios(const dense_array<gr_complex>& channels,
                        const dense_array<gr_complex>& received,
                        const dense_array<double>& variances, const std::vector<gr_complex>& points,
                        const mimo_options& options, unsigned threads)
{
    detection job(channels, received, variances, points, options);
    dense_array<float> soft({job.count, job.soft_bits});
    float* ratios = soft.mutable_data();
    std::atomic<std::int64_t> uncertified{0};
    job.for_pieces(threads, [&](mimo_detector& own, std::size_t begin, std::size_t end) {
        std::array<bool, detection::grain> certified;
        float* rows = ratios + begin * job.soft_bits;
        job.run(own, begin, end, {nullptr, rows, nullptr, certified.data()});
        if (!std::memchr(certified.data(), 0, end - begin))
            return;
        std::int64_t found = 0;
        for (std::size_t i = 0; i < end - begin; ++i, rows += job.soft_bits)
            found += !certified[i] && std::any_of(rows, rows + job.soft_bits,
                                                  [](float ratio) { return ratio != 0; });
        uncertified += found;
    });
    return py::make_tuple(soft, uncertified.load());
}

template <class Block, class... Bases>
using block_class = py::class_<Block, Bases..., gr::block, gr::basic_block, std::shared_ptr<Block>>;

} // namespace

PYBIND11_MODULE(mimo, module)
{
    py::class_<mimo_options>(module, "options").def(py::init(&make_options));
    module.def("detect", &detect);
    module.def("detect_ratios", &detect_ratios);

    block_class<sphere_detector, gr::sync_block>(module, "sphere_detector")
        .def(py::init(&sphere_detector::make))
        .def("set_channel", &sphere_detector::set_channel, without_gil())
        .def("set_noise_variance", &sphere_detector::set_noise_variance, without_gil())
        .def("set_noise_variance", &sphere_detector::set_noise_variances, without_gil())
        .def("set_clip", &sphere_detector::set_clip, without_gil())
        .def("stats", &sphere_detector::stats, without_gil());
    block_class<mimo_pilot_inserter>(module, "mimo_pilot_inserter")
        .def(py::init(&mimo_pilot_inserter::make));
    block_class<mimo_channel_estimator>(module, "mimo_channel_estimator")
        .def(py::init(&mimo_channel_estimator::make));
    block_class<mimo_fading_channel, gr::sync_block>(module, "mimo_fading_channel")
        .def(py::init(&mimo_fading_channel::make))
        .def("set_noise_variance", &mimo_fading_channel::set_noise_variance);
}
