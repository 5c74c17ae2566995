// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/buffer_claim.h"

#include <algorithm>
#include <mutex>
#include <set>
#include <utility>

namespace gr::mldecode {
namespace {

// GNU Radio counts a buffer's items in an int, and multiplies a claim by the block's decimation.
constexpr long largest_claim = 1L << 23;

// The claims of the flowgraphs that are about to start.
struct staked_claims {
    std::mutex mutex;
    std::set<buffer_claim*> all;
};

staked_claims& staked()
{
    // Never destroyed, since a block may outlive the library's statics.
    static auto* const claims = new staked_claims;
    return *claims;
}

void withdraw(buffer_claim* claim)
{
    const std::lock_guard lock(staked().mutex);
    staked().all.erase(claim);
}

} // namespace

buffer_claim::~buffer_claim()
{
    withdraw(this);
}

void buffer_claim::request(int output_items, int output_multiple)
{
    allocating_multiple_ = output_items;
    running_multiple_ = output_multiple;
}

void buffer_claim::stake(int outputs)
{
    const std::lock_guard lock(staked().mutex);
    starter_ = std::this_thread::get_id();
    restore_least_size();
    outputs_ = outputs;
    caps_.resize(std::max(outputs, 1));
    for (int port = 0; port < static_cast<int>(caps_.size()); ++port) {
        if (const long cap = block_.max_output_buffer(port); cap != caps_[port].allocated)
            caps_[port].wanted = cap;
        caps_[port].allocated = caps_[port].wanted;
        block_.set_max_output_buffer(port, caps_[port].wanted);
    }
    block_.set_output_multiple(multiple_within_bounds());

    staked().all.erase(this);
    for (buffer_claim* other : staked().all) {
        if (other->starter_ == starter_) {
            keep_within_caps_of(*other);
            other->keep_within_caps_of(*this);
        }
    }
    staked().all.insert(this);
}

void buffer_claim::release()
{
    withdraw(this);
    restore_least_size();
    for (std::size_t port = 0; port < caps_.size(); ++port)
        caps_[port].allocated = block_.max_output_buffer(port);
    block_.set_output_multiple(running_multiple_);
}

// The output buffer will hold at least two such multiples. GNU Radio rounds it down to whole ones,
// and beside a cap it ignores the user's least size, so the claim must cover that.
int buffer_claim::multiple_within_bounds() const
{
    const long cap = caps_[0].wanted;
    const long step = running_multiple_;
    const long for_least = (block_.min_output_buffer(0) + 2 * step - 1) / (2 * step) * step;
    long multiple = std::max<long>(allocating_multiple_, for_least);
    if (cap > 0 && 2 * multiple > cap)
        multiple = std::min(for_least, cap / (2 * step) * step);
    const bool needless = cap <= 0 && allocating_multiple_ == running_multiple_;
    return static_cast<int>(needless || multiple > largest_claim ? step : std::max(multiple, step));
}

void buffer_claim::keep_within_caps_of(const buffer_claim& upstream)
{
    const gr::io_signature::sptr inputs = block_.input_signature();
    const long claimed = block_.output_multiple();
    long multiple = claimed;
    for (int port = 0; port < upstream.outputs_; ++port) {
        const long cap = upstream.caps_[port].wanted;
        const int size = upstream.block_.output_signature()->sizeof_stream_item(port);
        // An input buffer holds twice the items for one output multiple, and twice the history.
        const double allowed = (0.5 * static_cast<double>(cap) - 1) * block_.relative_rate();
        for (int input = 0; input < inputs->max_streams(); ++input)
            if (cap > 0 && inputs->sizeof_stream_item(input) == size &&
                allowed < static_cast<double>(multiple))
                multiple = std::max(static_cast<long>(allowed) / running_multiple_, 1L) *
                           running_multiple_;
    }
    if (multiple == claimed)
        return;
    block_.set_output_multiple(static_cast<int>(multiple));
    // The output buffer keeps its size. GNU Radio rounds it down to a whole multiple.
    if (outputs_ > 0) {
        least_size_ = least_size_.value_or(block_.min_output_buffer(0));
        block_.set_min_output_buffer(0, std::max(block_.min_output_buffer(0), 2 * claimed) +
                                            multiple - 1);
    }
}

void buffer_claim::restore_least_size()
{
    if (const std::optional<long> least = std::exchange(least_size_, std::nullopt))
        block_.set_min_output_buffer(0, *least);
}

} // namespace gr::mldecode
