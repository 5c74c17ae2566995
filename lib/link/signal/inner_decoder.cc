// SPDX-License-Identifier: GPL-3.0-or-later

#include "link/signal/inner_decoder.h"

#include <cmath>
#include <limits>

namespace gr::mldecode::link {

inner_decoder::inner_decoder(inner_code code) : link_(std::move(code))
{
    if (link_.code)
        hard_.emplace(conv::settings(*link_.code, {}), conv_mode::streaming);
}

void inner_decoder::decode(const std::vector<float>& soft, bits& line)
{
    if (hard_)
        hard_->decode_excerpt(soft.data(), soft.size(), line);
    else
        take_hard_decisions(soft, line);
}

void inner_decoder::decode(const soft_store& store, const placement& where, int first, int count,
                           bits& line)
{
    // Inverting a transparent code's bits inverts its path, so BPSK needs no copy.
    const std::optional<soft_pointer> held = store.in_place(where, first, count);
    const bool is_inverted = where.signs[0] < 0;
    if (hard_ && held && (!is_inverted || link_.is_transparent())) {
        hard_->decode_excerpt(*held, count, line, store.end() - (where.start + first + count));
        if (is_inverted)
            for (std::uint8_t& bit : line)
                bit ^= 1;
        return;
    }
    copied_.resize(count);
    store.copy(where, first, count, copied_.data());
    decode(copied_, line);
}

void inner_decoder::weigh(const std::vector<float>& soft, const bits& known,
                          std::vector<float>& out)
{
    constexpr float certain = std::numeric_limits<float>::infinity();
    out.resize(known.size());
    const auto& code = link_.code;
    if (!code) {
        for (std::size_t i = 0; i < known.size(); ++i)
            out[i] = known[i] == unknown_bit ? soft[i] : known[i] ? certain : -certain;
    } else if (link_.memory() > longest_searched_memory) {
        bits line;
        decode(soft, line);
        for (std::size_t i = 0; i < known.size(); ++i)
            out[i] = line[i] ? certain : -certain;
    } else {
        if (!soft_)
            soft_.emplace(*code, conv_mode::streaming);
        soft_->decode(soft.data(), soft.size(), out.data(), known.data());
    }
}

double inner_decoder::best_fit(const std::vector<float>& soft, const bits& known)
{
    weigh(soft, known, weights_);
    take_hard_decisions(weights_, path_);
    return agree(soft, path_, link_.memory(), static_cast<int>(known.size())).correlation;
}

agreement inner_decoder::agree(const std::vector<float>& soft, const bits& line, int first, int end)
{
    link_.encode(line, code_bits_);
    const int from = link_.code_bits_in(first);
    return kernels::agree(&soft[from], &code_bits_[from], link_.code_bits_in(end) - from);
}

// The same soft bits with random signs show what noise would do, whatever the code and the channel.
bool inner_decoder::holds_signal(const std::vector<float>& soft, const agreement& fit, int first,
                                 int end)
{
    if (!link_.code)
        return fit.shows_two_levels();
    if (fit.count == 0)
        return false;
    while (random_signs_.size() < soft.size()) {
        random_ = random_ * 1664525 + 1013904223;
        random_signs_.push_back(static_cast<float>(random_ >> 31) * 2 - 1);
    }
    std::vector<float> shuffled(soft.size());
    std::transform(soft.begin(), soft.end(), random_signs_.begin(), shuffled.begin(),
                   std::multiplies<>());
    decode(shuffled, path_);
    const agreement noise = agree(shuffled, path_, first, end);
    const double metric = fit.magnitude - fit.correlation;
    const double metric_of_noise = noise.magnitude - noise.correlation;
    // Two path metrics of noise differ by about half the root of one, in units of the mean
    // magnitude.
    constexpr double margin = 2.6;
    const double spread = std::sqrt(metric_of_noise * fit.magnitude / fit.count);
    return metric < std::max(metric_of_noise - margin * spread, metric_of_noise / 4);
}

conv_list_decoder& inner_decoder::list_from(std::int64_t state)
{
    // A link has one state before its blocks, or two if it is differential.
    if (lists_.size() > 2)
        lists_.clear();
    std::unique_ptr<conv_list_decoder>& list = lists_[state];
    if (!list && link_.code) {
        conv_options options;
        options.start_state = state;
        list = std::make_unique<conv_list_decoder>(conv_code(link_.code->k(), link_.code->polys()),
                                                   conv_mode::truncated, options);
    }
    return *list;
}

} // namespace gr::mldecode::link
