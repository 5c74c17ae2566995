// SPDX-License-Identifier: GPL-3.0-or-later

// The paths from one state, best first (Eppstein, "Finding the k Shortest Paths").
//
// With beta known, each node has a best branch and a sidetrack, and a path is its list of
// sidetracks. After one, the best branches soon lead back to the best path. So a further path costs
// one short error event and not a whole frame, and a CRC follows by adding the error event's
// syndrome.
#pragma once

#include "conv/code/trellis.h"
#include "conv/list/tournament.h"

#include <optional>
#include <vector>

namespace gr::mldecode::conv {

class ranked_paths
{
public:
    // From a sweep with margins, which must outlive the search.
    struct margin_rows {
        const float* rows;
        const std::uint64_t* decisions; // null if they are not packed
        int memory;
        step steps;
    };

    struct path {
        float excess; // over the best path
        std::uint64_t syndrome;
        int parent;
        int last_sidetrack;
    };

    // Begins a search for at most `most` paths. A path's syndrome is the sum of the
    // `flip_syndromes` of the steps whose input is 1.
    void begin(const margin_rows& margins, std::uint32_t start_position,
               const std::uint64_t* flip_syndromes, std::size_t most);

    // The next path, unless its metric is `bound` or more above the best.
    std::optional<path> next(double bound);

    // The first `count` inputs of the path that next() gave last.
    void write_inputs(std::uint8_t* inputs, step count) const;

private:
    static constexpr int none = -1;
    static constexpr int not_sought = -2;

    struct sidetrack {
        sidetrack(std::uint64_t key, std::uint32_t from, int on, std::uint64_t rest);

        float excess;
        std::int32_t time;
        std::uint32_t position;
        // The sidetrack on whose error event this one lies, or none if it leaves the best path.
        int owner;
        // At first that of the best branches from here, which taking the sidetrack gives up.
        std::uint64_t syndrome;
        // Known once the error event has been walked.
        std::int32_t rejoins = none;
        std::uint64_t event_syndrome = 0;
        int best_on_event = none;
        int next_best = not_sought;
        int first_junction = none; // if there was room to keep them
    };

    // A path that takes `sidetrack` after those of `parent`.
    struct candidate {
        int parent;
        int sidetrack;
    };

    // What a walk needs to know of a step.
    struct stage {
        std::uint64_t flip_syndrome;
        // Of the margins, if they fit: rotated, so that position 0 has its bit at `input_bit`.
        std::uint64_t decisions;
        std::uint32_t input_bit;  // of the position
        std::uint32_t best_after; // the best path's position
    };

    // A node on an error event.
    struct junction {
        float margin;
        std::uint32_t position;
        std::uint64_t syndrome; // of the error event up to it
    };

    std::uint32_t best_before(step time) const
    {
        return time ? stages_[time - 1].best_after : start_;
    }
    void rank_first_sidetracks();
    template <bool Packed>
    void follow_best_path(const std::uint64_t* flip_syndromes);
    template <bool Packed>
    std::uint64_t walk_error_event(sidetrack& taken, std::uint64_t least_key);
    int best_on_event(int owner, std::uint64_t least_key);
    int first_sidetrack_after(int rank, int parent) const;
    void propose(std::size_t slot, int parent, int sidetrack);
    void propose_anew(int parent, int sidetrack);
    void propose_successors(int index);

    margin_rows margins_{};
    std::uint32_t start_ = 0;
    std::size_t most_ = 0;
    std::uint64_t best_syndrome_ = 0;
    std::vector<stage> stages_;
    std::vector<junction> junctions_;
    int kept_junctions_ = 0;
    tournament unranked_;
    // First those that leave the best path, best first.
    std::vector<sidetrack> sidetracks_;
    int first_sidetracks_ = 0;
    // For each time, and the end: the first of those that lies there or later, or none.
    std::vector<int> first_from_;
    std::vector<path> paths_;
    // Each slot of `waiting_` has a candidate. Taking one frees a slot, and may fill two more.
    std::vector<candidate> candidates_;
    tournament waiting_;
    std::size_t freed_slot_ = 0;
    std::size_t used_slots_ = 0;
};

} // namespace gr::mldecode::conv
