// SPDX-License-Identifier: GPL-3.0-or-later

// Runs a section_plan with a word in each vector lane. Each entry carries its bits along with its
// metric, so there is no traceback. Words whose hard decisions are a codeword skip the plan.

#include "block/code/aligned_array.h"
#include "block/exact/exact.h"
#include "block/exact/section_plan.h"
#include "common/interruption.h"

#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "block/exact/section_decoder.cc"
#include <hwy/foreach_target.h>

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::mldecode::block::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

class section_decoder final : public batch_decoder
{
public:
    section_decoder(const code_tables& code, const section_plan& plan)
        : n_(code.n), k_(code.k), plan_(plan), inputs_(code.n * lanes),
          entries_(plan.entries * entry_size)
    {
        std::array<limb, 32> images{};
        for (int position = 0; position < n_; ++position)
            images[position] = code.check_columns[position][0] << 32;
        for (int row = 0; row < k_; ++row)
            images[code.information_set[row]] |= code.message_map[row][0];
        for (limb byte = 0; byte < 256; ++byte)
            for_each_one(&byte, 1, [&](int bit) {
                unpacked_[byte][bit] = 1;
                for (int part = 0; part < 4; ++part)
                    images_[part][byte] ^= images[8 * part + bit];
            });
    }

    std::size_t grain() const override { return 1024; }

    void decode(const float* soft, std::size_t count, std::uint8_t* bits, std::uint8_t* codewords,
                block_word_report* reports) override
    {
        const outputs out{bits, codewords, reports};
        int waiting = 0;
        for (std::size_t index = 0; index < count; ++index, soft += n_) {
            stop_if_interrupted(index);
            const std::uint32_t hard = hard_decisions(soft);
            if (image(hard) >> 32 == 0) {
                write(out, index, hard, {1, 0, 0, true});
                continue;
            }
            float* lane = inputs_.data() + waiting;
            for (int position = 0; position < n_; ++position)
                lane[position * lanes] = soft[position];
            index_in_lane_[waiting++] = index;
            if (waiting == lanes) {
                decode_lanes(out, waiting);
                waiting = 0;
            }
        }
        if (waiting)
            decode_lanes(out, waiting);
    }

private:
    using metrics_tag = hn::ScalableTag<float>;
    using bits_tag = hn::RebindToUnsigned<metrics_tag>;
    static constexpr int lanes = hn::MaxLanes(metrics_tag{});
    // An entry is a vector of metrics and one of bits.
    static constexpr int entry_size = 2 * lanes;

    struct outputs {
        std::uint8_t* bits;
        std::uint8_t* codewords;
        block_word_report* reports;
    };

    std::uint32_t hard_decisions(const float* soft) const
    {
        const hn::CappedTag<float, 8> d;
        const int step = hn::Lanes(d);
        std::uint32_t hard = 0;
        int position = 0;
        for (; position + step <= n_; position += step) {
            std::uint8_t positive[8] = {};
            hn::StoreMaskBits(d, hn::Gt(hn::LoadU(d, soft + position), hn::Zero(d)), positive);
            hard |= std::uint32_t{positive[0]} << position;
        }
        for (; position < n_; ++position)
            hard |= std::uint32_t{soft[position] > 0} << position;
        return hard;
    }

    // The syndrome in the upper half, and a codeword's message in the lower.
    limb image(std::uint32_t word) const
    {
        return images_[0][word & 255] ^ images_[1][word >> 8 & 255] ^ images_[2][word >> 16 & 255] ^
               images_[3][word >> 24];
    }

    void decode_lanes(const outputs& out, int used)
    {
        const metrics_tag d;
        const bits_tag u;
        const auto zero = hn::Zero(d);
        const auto most = hn::Set(d, certain);
        auto total = zero;
        auto uncertain = zero;
        auto ones = hn::Zero(u);
        auto zeros = hn::Zero(u);
        for (int position = 0; position < n_; ++position) {
            const auto soft = hn::Load(d, inputs_.data() + position * lanes);
            const auto positive = hn::Gt(soft, zero);
            const auto negative = hn::Lt(soft, zero);
            const auto magnitude = hn::Min(hn::Abs(soft), most);
            const auto metric_of_0 = hn::IfThenElseZero(positive, magnitude);
            const auto metric_of_1 = hn::IfThenElseZero(negative, magnitude);
            const auto bit = hn::Set(u, 1U << position);
            std::uint32_t* entry = entries_.data() + 2 * position * entry_size;
            hn::Store(hn::BitCast(u, metric_of_0), u, entry);
            hn::Store(hn::BitCast(u, metric_of_1), u, entry + entry_size);
            hn::Store(bit, u, entry + entry_size + lanes);
            const auto either = hn::Add(metric_of_0, metric_of_1);
            total = hn::Add(total, either);
            uncertain = hn::Add(uncertain, hn::IfThenElseZero(hn::Lt(either, most), either));
            ones = hn::Or(ones, hn::IfThenElseZero(hn::RebindMask(u, positive), bit));
            zeros = hn::Or(zeros, hn::IfThenElseZero(hn::RebindMask(u, negative), bit));
        }
        const std::uint32_t* best = fill_tables();

        const auto metric = hn::BitCast(d, hn::Load(u, best));
        const auto codeword = hn::Load(u, best + lanes);
        total = hn::IfThenElse(hn::Lt(metric, most), uncertain, total);
        HWY_ALIGN float distance[lanes];
        HWY_ALIGN std::uint32_t corrected[lanes];
        hn::Store(hn::IfThenElseZero(hn::Gt(metric, zero), hn::Div(metric, total)), d, distance);
        hn::Store(hn::Or(hn::AndNot(codeword, ones), hn::And(codeword, zeros)), u, corrected);
        const auto work = static_cast<std::int64_t>(plan_.sums.size());
        for (int lane = 0; lane < used; ++lane)
            write(out, index_in_lane_[lane], best[lanes + lane],
                  {work, distance[lane],
                   static_cast<std::int16_t>(__builtin_popcount(corrected[lane])), true});
    }

    // Returns the last entry.
    const std::uint32_t* fill_tables()
    {
        const bits_tag u;
        std::uint32_t* const entries = entries_.data();
        std::uint32_t* next = entries + 2 * n_ * entry_size;
        const section_plan::sum* sum = plan_.sums.data();
        for (const section_plan::table table : plan_.tables)
            for (int entry = 0; entry < table.entries; ++entry, next += entry_size) {
                auto metric = sum_metrics(entries, *sum);
                auto bits = sum_bits(entries, *sum++);
                for (int choice = 1; choice < table.sums_per_entry; ++choice, ++sum) {
                    const auto other = sum_metrics(entries, *sum);
                    bits = hn::IfThenElse(hn::RebindMask(u, hn::Lt(other, metric)),
                                          sum_bits(entries, *sum), bits);
                    metric = hn::Min(metric, other);
                }
                hn::Store(hn::BitCast(u, metric), u, next);
                hn::Store(bits, u, next + lanes);
            }
        return next - entry_size;
    }

    static HWY_INLINE hn::Vec<metrics_tag> sum_metrics(const std::uint32_t* entries,
                                                       section_plan::sum sum)
    {
        const metrics_tag d;
        const bits_tag u;
        return hn::Add(hn::BitCast(d, hn::Load(u, entries + sum.left * entry_size)),
                       hn::BitCast(d, hn::Load(u, entries + sum.right * entry_size)));
    }

    static HWY_INLINE hn::Vec<bits_tag> sum_bits(const std::uint32_t* entries,
                                                 section_plan::sum sum)
    {
        const bits_tag u;
        return hn::Or(hn::Load(u, entries + sum.left * entry_size + lanes),
                      hn::Load(u, entries + sum.right * entry_size + lanes));
    }

    void write(const outputs& out, std::size_t index, std::uint32_t codeword,
               const block_word_report& report) const
    {
        unpack_bytes(image(codeword), k_, out.bits + index * k_);
        if (out.codewords)
            unpack_bytes(codeword, n_, out.codewords + index * n_);
        if (out.reports)
            out.reports[index] = report;
    }

    void unpack_bytes(std::uint32_t word, int count, std::uint8_t* bits) const
    {
        if (count < 8) {
            std::memcpy(bits, unpacked_[word & 255].data(), count);
            return;
        }
        for (int bit = 0; bit + 8 < count; bit += 8)
            std::memcpy(bits + bit, unpacked_[word >> bit & 255].data(), 8);
        std::memcpy(bits + count - 8, unpacked_[word >> (count - 8) & 255].data(), 8);
    }

    const int n_;
    const int k_;
    const section_plan& plan_;
    aligned_array<float> inputs_; // by position, then lane
    aligned_array<std::uint32_t> entries_;
    std::array<std::size_t, lanes> index_in_lane_{};
    std::array<std::array<limb, 256>, 4> images_{};
    std::array<std::array<std::uint8_t, 8>, 256> unpacked_{};
};

batch_decoder* new_section_decoder(const code_tables& code, const section_plan& plan)
{
    return new section_decoder(code, plan);
}

} // namespace gr::mldecode::block::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::mldecode::block {

HWY_EXPORT(new_section_decoder);

decoder_pointer make_section_decoder(const code_tables& code, const block_options& options)
{
    const section_plan* plan = plan_sections(code);
    if (!plan || (options.max_work && *options.max_work < std::int64_t(plan->sums.size())))
        return nullptr;
    return decoder_pointer(HWY_DYNAMIC_DISPATCH(new_section_decoder)(code, *plan));
}

} // namespace gr::mldecode::block
#endif
