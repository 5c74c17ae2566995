// SPDX-License-Identifier: GPL-3.0-or-later

// Corrects a received block: plainly, or by the search that suits its codes.
#pragma once

#include "link/signal/crc_risk.h"
#include "link/signal/received_block.h"
#include "reed_solomon/soft_search.h"

#include <limits>

namespace gr::mldecode::link {

// The chance that a random word passes, up to which no soft bits are asked.
constexpr double risk_of_a_plain_try = 1e-8;

// Corrects one of the interleaved words of `block`, unless a random word's chance to pass as easily
// is above `risk`.
bool correct_plainly(const block_format& link, int word, bytes& block, double risk);
bool correct_every_word(const block_format& link, bytes& block, double risk);

// Whether the soft bits bear out a decoded block that has passed no check but the CRC.
bool bears_out_crc(const block_format& link, const received_block& frame, inner_decoder& decoder);

struct trial_budget : search_budget {
    trial_budget(const block_format& link, std::int64_t max_work);

    // Only a caller that searches its frames one after another can keep this.
    search_history* history = nullptr;
};

// For a decoded `frame` that has failed its check. A block that this gives has passed Reed-Solomon
// or, if the link has none, the CRC.
std::optional<bytes> search_block(const block_format& link, const received_block& frame,
                                  inner_decoder& decoder, trial_budget& budget);

// Keeps a stream that is full of sync words from taking endless searches.
class search_allowance
{
public:
    explicit search_allowance(int for_each_frame) : for_each_frame_(for_each_frame) {}

    bool grants(std::int64_t start, std::int64_t length);

private:
    int for_each_frame_;
    std::int64_t paid_until_ = std::numeric_limits<std::int64_t>::min();
};

} // namespace gr::mldecode::link
