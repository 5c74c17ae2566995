// SPDX-License-Identifier: GPL-3.0-or-later

// The link's convolutional decoders, or their stand-ins where it has no code.
//
// Each word is cut from a stream, and begins with a puncturing period.
#pragma once

#include <gnuradio/mldecode/conv_list_decoder.h>
#include <gnuradio/mldecode/conv_soft_decoder.h>

#include "conv/bare_decoder.h"
#include "link/signal/agreement.h"
#include "link/signal/soft_store.h"

#include <algorithm>
#include <map>

namespace gr::mldecode::link {

// Soft output and lists need the whole trellis.
constexpr int longest_searched_memory = 15;

inline void take_hard_decisions(const std::vector<float>& soft, bits& line)
{
    line.resize(soft.size());
    std::transform(soft.begin(), soft.end(), line.begin(), [](float bit) { return bit > 0; });
}

class inner_decoder
{
public:
    explicit inner_decoder(inner_code code);

    const inner_code& code() const { return link_; }

    void decode(const std::vector<float>& soft, bits& line);
    // From a frame's soft bits as they came, which are not conditioned.
    void decode(const soft_store& store, const placement& where, int first, int count, bits& line);

    // Max-log output. `known` holds 0, 1 or unknown_bit for each step.
    void weigh(const std::vector<float>& soft, const bits& known, std::vector<float>& out);

    // The correlation of the best path that has the known bits, from where its state is known.
    double best_fit(const std::vector<float>& soft, const bits& known);

    // How these line bits agree with the soft bits in steps [first, end).
    agreement agree(const std::vector<float>& soft, const bits& line, int first, int end);

    // Whether soft bits whose best path has this `fit` in steps [first, end) hold a signal: they
    // fit the code better than noise would or, without a code, they show two levels.
    bool holds_signal(const std::vector<float>& soft, const agreement& fit, int first, int end);

    // For the unpunctured code, and words that begin in this state.
    conv_list_decoder& list_from(std::int64_t state);

private:
    inner_code link_;
    std::optional<conv::bare_decoder> hard_;
    std::optional<conv_soft_decoder> soft_;
    std::vector<float> weights_, copied_;
    bits path_, code_bits_;
    std::map<std::int64_t, std::unique_ptr<conv_list_decoder>> lists_;
    std::vector<float> random_signs_;
    std::uint32_t random_ = 1;
};

} // namespace gr::mldecode::link
