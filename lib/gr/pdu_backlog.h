// SPDX-License-Identifier: GPL-3.0-or-later

// Lets a block stop while PDUs wait at its port. GNU Radio would first hand it every one.
//
// They are set aside, with the one in hand, since only the next start() tells whether it was a
// lock(), which must lose none.
#pragma once

#include "gr/scheduling.h"
#include "gr/stopping.h"

#include <utility>
#include <vector>

namespace gr::mldecode {

class pdu_backlog
{
public:
    pdu_backlog(gr::block& block, pmt::pmt_t port, gr::logger_ptr log)
        : block_(block), port_(std::move(port)), log_(std::move(log))
    {
    }

    // Call this in the port's handler, with the work on `pdu`. If a stop cuts that short, this
    // calls abandon() and ends the thread.
    template <class Work, class Abandon>
    void handle(const pmt::pmt_t& pdu, const Work& work, const Abandon& abandon)
    {
        if (runs_to_end(work))
            return;
        abandon();
        set_aside_.push_back(pdu);
        take_queued();
        log_->warn("stopped with {:d} PDU(s) waiting; they are dropped, unless this is a lock()",
                   set_aside_.size());
        leave_if_overdue();
    }

    // Call this once in each start(), before which no sender runs.
    void resume()
    {
        if (!run_.is_new(block_) && !set_aside_.empty()) {
            take_queued();
            for (const pmt::pmt_t& pdu : set_aside_)
                block_.insert_tail(port_, pdu);
        }
        set_aside_ = {};
    }

private:
    void take_queued()
    {
        // A sender may go on, so the queue need never be empty.
        for (std::size_t left = block_.nmsgs(port_); left > 0; --left)
            set_aside_.push_back(block_.delete_head_nowait(port_));
    }

    gr::block& block_;
    const pmt::pmt_t port_;
    const gr::logger_ptr log_;
    run_watch run_;
    std::vector<pmt::pmt_t> set_aside_;
};

} // namespace gr::mldecode
