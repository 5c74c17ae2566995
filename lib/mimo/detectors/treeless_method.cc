// SPDX-License-Identifier: GPL-3.0-or-later

// Takes vectors through the treeless detector in blocks, and hands on those that it leaves.

#include "mimo/detectors/method.h"

namespace gr::mldecode::mimo {
namespace {

class treeless_method : public method
{
public:
    treeless_method(const settings& given, treeless_detector treeless)
        : given_(given), treeless_(std::move(treeless))
    {
    }

    void detect(const vectors& input, std::size_t begin, std::size_t end,
                const mimo_results& results) override
    {
        if (!results.soft)
            return general().detect(input, begin, end, results);
        for (std::size_t first = begin; first < end; first += block_width) {
            const int count = static_cast<int>(std::min<std::size_t>(block_width, end - first));
            if (first == begin || input.channel_stride != 0)
                treeless_.set_channels(input.channel(first), input.channel_stride, count);
            if (first == begin || input.noise.vector_stride != 0)
                treeless_.set_noise(input.noise_from(first), count);
            treeless_.set_received(input.received + first * given_.receive, given_.receive, 1,
                                   count);
            const position_set left = treeless_.detect(count, given_.clip);
            write(results_from(given_, results, first), count, left);
            hand_on(input, first, left, results);
        }
    }

private:
    method& general()
    {
        if (!general_)
            general_ = make_general_method(given_);
        return *general_;
    }

    void write(const mimo_results& results, int count, position_set left)
    {
        treeless_.write_ratios(results.soft, given_.soft_bits(), 1, count);
        if (results.symbols)
            treeless_.write_symbols(results.symbols, count, left);
        if (results.work)
            std::fill_n(results.work, count, treeless_.work());
        if (results.certified)
            std::fill_n(results.certified, count, given_.filter() == linear_filter::none);
    }

    // Neighbours go together, so that they share a factorisation.
    void hand_on(const vectors& input, std::size_t first, position_set left,
                 const mimo_results& results)
    {
        while (left != 0) {
            const std::size_t begin = first + __builtin_ctzll(left);
            std::size_t end = begin;
            for (; left != 0 && first + __builtin_ctzll(left) == end; left &= left - 1)
                ++end;
            general().detect(input, begin, end, results);
        }
    }

    const settings& given_;
    treeless_detector treeless_;
    std::unique_ptr<method> general_;
};

} // namespace

std::optional<treeless_detector> make_treeless_detector(const settings& given)
{
    auto treeless =
        treeless_detector::make(given.transmit, given.receive, given.alphabet, given.filter());
    if (!given.soft || (treeless && treeless->work() > given.max_work))
        return std::nullopt;
    return treeless;
}

std::unique_ptr<method> make_method(const settings& given)
{
    if (auto treeless = make_treeless_detector(given))
        return std::make_unique<treeless_method>(given, std::move(*treeless));
    return make_general_method(given);
}

} // namespace gr::mldecode::mimo
