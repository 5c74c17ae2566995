// SPDX-License-Identifier: GPL-3.0-or-later

#include "conv/window/window_decoder.h"

#include "conv/sequential/sequential.h"
#include "conv/syndrome/syndrome.h"
#include "conv/viterbi/viterbi.h"

namespace gr::mldecode::conv {

std::unique_ptr<window_algorithm> make_window_algorithm(const settings& options)
{
    plan searches = plan_window(options);
    std::unique_ptr<window_algorithm> last;
    if (searches.back().how == method::viterbi)
        last = make_viterbi_windows(options);
    if (searches.back().how == method::syndrome)
        last = make_syndrome_windows(options);
    if (last)
        searches.pop_back();
    return searches.empty() ? std::move(last)
                            : make_search_windows(options, searches, std::move(last));
}

} // namespace gr::mldecode::conv
