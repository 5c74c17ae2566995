#include "ccsds/reading/frame_reader.h"

#include "ccsds/reading/feedback.h"
#include "ccsds/reading/impostors.h"
#include "ccsds/reading/slip.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::mldecode::ccsds {

frame_reader::frame_reader(const format& link) : link_(link), decoder_(link)
{
    if (link.link.crc && !link.outer)
        crc_.emplace(link, *link.link.crc);
}

reading frame_reader::verified(const window& frame, std::optional<bytes> block) const
{
    if (!block || !link_.passes_crc(*block))
        return {};
    if (const verdict found = examine(link_, frame, *block); found != verdict::genuine)
        return {{}, found == verdict::no_frame};
    const bytes decoded = frame.block(link_);
    const int corrected = std::inner_product(decoded.begin(), decoded.end(), block->begin(), 0,
                                             std::plus<>(), std::not_equal_to<>());
    return {std::move(block), false, corrected};
}

reading frame_reader::read_quickly(window& frame, const soft_store& store)
{
    // A CRC alone is believed only by the soft bits.
    if (!link_.outer)
        return {};
    // So small that this try adds nothing to speak of to the risk of those that follow.
    constexpr double risk = 1e-12;
    frame.decode_unconditioned(link_, store, decoder_);
    bytes block = frame.block(link_);
    for (int word = 0; word < link_.link.interleave; ++word)
        if (!correct_plainly(link_, word, block, risk))
            return {};
    if (takes_soft_bits(link_, frame, block))
        frame.measure_fit(link_, store, decoder_);
    else
        frame.sample_fit(link_, store);
    return verified(frame, std::move(block));
}

reading frame_reader::read_plainly(window& frame, const soft_store& store)
{
    frame.read(link_, store);
    frame.decode(link_, decoder_);
    bytes block = frame.block(link_);
    if (crc_) {
        reading result = verified(frame, block);
        return result.block && !crc_->is_believable(frame, decoder_) ? reading{} : result;
    }
    for (int word = 0; word < link_.link.interleave; ++word)
        if (!correct_plainly(link_, word, block))
            return {};
    return verified(frame, std::move(block));
}

reading frame_reader::rescue(const window& frame, std::int64_t max_work)
{
    trial_budget budget(link_, max_work);
    const std::int64_t trials = budget.left;
    reading result;
    if (crc_) {
        result = verified(frame, crc_->run(frame, decoder_, budget));
    } else {
        const std::optional<window> mended = undo_slip(link_, frame, decoder_, budget);
        const window& best = mended ? *mended : frame;
        result = verified(best, decode_with_feedback(link_, best, decoder_, budget));
    }
    result.trials = trials - budget.left;
    return result;
}

// The same soft bits with random signs show what noise would do, whatever the code and the channel.
bool frame_reader::carries_the_code(const window& frame)
{
    if (frame.fit.count == 0)
        return false;
    while (random_signs_.size() < frame.soft.size()) {
        random_ = random_ * 1664525 + 1013904223;
        random_signs_.push_back(static_cast<float>(random_ >> 31) * 2 - 1);
    }
    std::vector<float> shuffled(frame.soft.size());
    std::transform(frame.soft.begin(), frame.soft.end(), random_signs_.begin(), shuffled.begin(),
                   std::multiplies<>());
    bits line;
    decoder_.decode(shuffled, line);
    const agreement noise = decoder_.agree(shuffled, line, frame.block_step, frame.end_step);
    const double cost = frame.fit.magnitude - frame.fit.correlation;
    const double cost_of_noise = noise.magnitude - noise.correlation;
    // Two costs of noise differ by about half the root of one, in units of the mean magnitude.
    constexpr double margin = 2.6;
    const double spread = std::sqrt(cost_of_noise * frame.fit.magnitude / frame.fit.count);
    return cost < std::max(cost_of_noise - margin * spread, cost_of_noise / 4);
}

} // namespace gr::mldecode::ccsds
