// SPDX-License-Identifier: GPL-3.0-or-later

#include "common/interruption.h"
#include "conv/plan/window_grid.h"
#include "conv/viterbi/viterbi.h"

namespace gr::mldecode::conv {
namespace {

// Six times this still fits 8 bits, and the metrics have room for any.
constexpr float typical_general_symbol = 20;

class viterbi_windows : public window_algorithm
{
public:
    explicit viterbi_windows(const settings& options) : grid_(options), trellis_(options) {}

    std::int64_t decode(const soft_view& soft, step_range steps, std::uint8_t* bits,
                        window_report* reports) override
    {
        std::int64_t all_work = 0;
        grid_.for_each(steps, soft.steps, [&](step_range window, step_range around) {
            stop_if_interrupted();
            window_report* const report = reports ? reports++ : nullptr;
            const std::int64_t work =
                trellis_.add(soft, around, window, bits + (window.first - steps.first),
                             report ? report->llr.data() : nullptr);
            all_work += work;
            if (report)
                report->note(work);
        });
        trellis_.flush();
        return all_work;
    }

    bool is_memoryless() const override { return true; }

private:
    window_grid grid_;
    full_trellis trellis_;
};

} // namespace

full_trellis::full_trellis(const settings& options)
    : code_(options.code), branches_(options.branches), start_state_(options.start_state),
      reader_(options.code, options.rate,
              short_code_viterbi::serves(options.branches)
                  ? short_code_viterbi::typical_symbol(options.rate)
                  : typical_general_symbol,
              options.stream_clip),
      meter_(options.rate, reader_.typical())
{
    if (short_code_viterbi::serves(options.branches))
        short_code_.emplace(options.branches);
    else
        general_.emplace(options.branches);
}

std::int64_t full_trellis::add(const soft_view& soft, step_range searched, step_range kept,
                               std::uint8_t* bits, int* llr)
{
    if (waiting_ > 0 && searched.size() != spans_[0].steps.size())
        flush();
    reader_.read(soft, searched, spans_[waiting_]);
    starts_[waiting_] = searched.first == 0 ? start_of(soft, spans_[waiting_]) : start_condition{};
    pieces_[waiting_++] = {kept, bits, llr};
    upcoming_ = input_after(soft, searched, waiting_ * searched.size());
    if (waiting_ == short_code_viterbi::batch)
        flush();
    return searched.size() * branches_.states();
}

start_condition full_trellis::start_of(const soft_view& soft, const span& opening) const
{
    const std::uint32_t start = start_state_.value_or(0);
    return {start,
            start_state_ ? start_condition::forbidden : reader_.metric_of_other_start(opening),
            soft.continues_from.value_or(start)};
}

upcoming_input full_trellis::input_after(const soft_view& soft, step_range searched,
                                         step steps) const
{
    const std::int64_t first = std::min(code_.code_bits_in(searched.end), soft.end);
    const std::int64_t end = std::min(code_.code_bits_in(searched.end + steps), soft.end);
    return {soft.at(first).address(), soft.at(end).address()};
}

void full_trellis::flush()
{
    if (short_code_ && waiting_ > 0) {
        step unwanted = spans_[0].steps.size();
        for (int index = 0; index < waiting_; ++index)
            unwanted = std::min(unwanted, pieces_[index].kept.first - spans_[index].steps.first);
        short_code_->decode(spans_.data(), starts_.data(), waiting_, unwanted, upcoming_);
    }
    for (int index = 0; index < waiting_; ++index) {
        const span& symbols = spans_[index];
        if (short_code_) {
            deliver(index, short_code_->bits(index));
        } else if (general_) {
            const start_condition& start = starts_[index];
            general_bits_.resize(symbols.steps.size());
            general_->start(start.state, static_cast<std::int16_t>(start.others));
            general_->metrics()[position_of(start.also, 0, general_->memory())] = 0;
            general_->advance(symbols.symbols.data(), symbols.steps.size());
            general_->trace_back(general_->best_position(), general_bits_.data());
            deliver(index, general_bits_.data());
        }
    }
    waiting_ = 0;
}

void full_trellis::deliver(int index, const std::uint8_t* all_bits)
{
    const auto& [kept, bits, llr] = pieces_[index];
    const span& symbols = spans_[index];
    const std::uint8_t* const kept_bits = all_bits + (kept.first - symbols.steps.first);
    std::copy_n(kept_bits, kept.size(), bits);
    if (llr && short_code_) {
        short_code_->slice_metrics(
            index, {kept.first - symbols.steps.first, kept.end - symbols.steps.first}, llr);
        meter_.weigh(symbols, kept, llr);
    } else if (llr) {
        meter_.measure(branches_, symbols, kept, kept_bits, llr);
    }
}

std::unique_ptr<window_algorithm> make_viterbi_windows(const settings& options)
{
    return std::make_unique<viterbi_windows>(options);
}

} // namespace gr::mldecode::conv
