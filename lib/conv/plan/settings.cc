// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/plan/settings.h"

#include "common/choice.h"
#include "conv/code/encoder.h"
#include "conv/code/feedback.h"
#include "conv/code/parity_relations.h"
#include "conv/symbols/signal_llr.h"
#include "soft/clip.h"

#include <algorithm>
#include <cmath>

namespace gr::mldecode::conv {
namespace {

constexpr std::int64_t default_max_work = 256;
constexpr step longest_traceback = 4096;
constexpr double highest_rate = longest_short_period / (longest_short_period + 1.0);
// The longest wait for a bit, kept under the 1,024 that the blocks promise.
constexpr step longest_delay = 1008;
// So much of a weak burst tells its alignment before its first bit has to go out.
constexpr step look_ahead_for_sync = 304;

std::int64_t checked(const char* name, std::int64_t value, std::int64_t least, std::int64_t most)
{
    if (value < least || value > most)
        throw std::invalid_argument(std::string(name) + " is " + std::to_string(value) +
                                    ", but must be " + std::to_string(least) + " to " +
                                    std::to_string(most));
    return value;
}

// A long pattern may protect one part of its frame less than the rest.
double rate_of_weakest_part(const conv_code& code, double rate)
{
    if (code.period() <= longest_short_period)
        return rate;
    for (step first = 0; first < code.period(); first += longest_short_period / 2) {
        const auto sent = static_cast<double>(code.code_bits_in(first + longest_short_period) -
                                              code.code_bits_in(first));
        rate = std::max(rate, longest_short_period / sent);
    }
    return std::min(rate, highest_rate);
}

// Forney's 5.8 memories suit rate 1/2. Paths part for longer as the redundancy shrinks.
step default_traceback(const conv_code& code, double rate, algorithm asked)
{
    double steps = 5.8 * (code.k() - 1) * std::max(1.0, 0.5 / (1 - rate));
    // A window of the whole trellis must also forget that it began in no particular state.
    if (code.k() - 1 <= longest_full_memory &&
        (asked == algorithm::automatic || asked == algorithm::full))
        steps *= 1.7;
    constexpr double longest_prompt = 640;
    return std::lround(std::min(steps, longest_prompt));
}

} // namespace

settings::settings(const conv_code& given, const conv_options& options, double sent_share)
    : definition(given), code(given.with_feedback(no_feedback)), branches(given),
      asked(choose<algorithm>("algorithm", options.algorithm,
                              {{"auto", algorithm::automatic},
                               {"full", algorithm::full},
                               {"lazy", algorithm::lazy},
                               {"sequential", algorithm::sequential}})),
      sync(options.sync),
      symbols(choose<modulation>(
          "modulation", options.modulation,
          {{"bpsk", modulation::bpsk}, {"qpsk", modulation::qpsk}, {"oqpsk", modulation::oqpsk}})),
      stream_clip(checked_clip(options.clip.value_or(automatic_clip))),
      frame_clip(options.clip.value_or(no_clip)),
      max_work(options.max_work.value_or(default_max_work)),
      max_work_given(options.max_work.has_value()), traceback_given(options.traceback.has_value()),
      rate(std::min(definition.rate() / sent_share, highest_rate))
{
    if (max_work < 1)
        throw std::invalid_argument("max_work must be at least 1, not " + std::to_string(max_work));
    max_work = std::min<std::int64_t>(max_work, std::int64_t{1} << 32);

    if (!sync && symbols != modulation::bpsk)
        throw std::invalid_argument("modulation '" + options.modulation + "' needs sync");

    if (sync && code.period() > longest_short_period)
        throw std::invalid_argument("sync takes a puncturing period of up to " +
                                    std::to_string(longest_short_period) + " steps, not " +
                                    std::to_string(code.period()) +
                                    "; give this code soft bits that begin with its pattern");

    const bool too_long = branches.memory > longest_full_memory;
    const bool too_costly = max_work_given && max_work < branches.states();
    if (asked == algorithm::full && too_long)
        throw std::invalid_argument(
            "the 'full' algorithm takes a constraint length up to 16, not " +
            std::to_string(code.k()) + "; use 'auto', 'lazy' or 'sequential'");
    if (asked == algorithm::full && too_costly)
        throw std::invalid_argument("max_work is " + std::to_string(max_work) +
                                    ", but the 'full' algorithm expands " +
                                    std::to_string(branches.states()) +
                                    " nodes for each bit; use 'auto', 'lazy' or 'sequential'");
    may_run_full =
        (asked == algorithm::full || asked == algorithm::automatic) && !too_long && !too_costly;

    if (options.start_state)
        start_state = checked_state(code, *options.start_state);
    traceback = options.traceback
                    ? checked("traceback", *options.traceback, code.k(), longest_traceback)
                    : default_traceback(code, rate_of_weakest_part(code, rate), asked);

    // An alignment reads up to a period and two pairs of soft bits further on.
    look_ahead = sync ? std::max(traceback + code.period() + 4, look_ahead_for_sync) : traceback;
    window = std::max<step>((longest_delay - look_ahead) / slice_steps, 5) * slice_steps;
}

} // namespace gr::mldecode::conv
