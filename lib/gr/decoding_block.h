// SPDX-License-Identifier: GPL-3.0-or-later

// What all decoding blocks share: large buffers, a fresh start for each run, a prompt stop, and
// statistics.
#pragma once

#include "gr/scheduling.h"
#include "gr/stats_port.h"
#include "gr/stopping.h"

namespace gr::mldecode {

// `Interface` is the block's public class.
template <class Interface>
class decoding_block : public with_large_buffers<Interface>
{
public:
    statistics stats() const override { return figures_since({}, totals()); }

    bool start() override
    {
        if (run_.is_new(*this) || lost_stream_)
            begin_run();
        return with_large_buffers<Interface>::start();
    }

    bool stop() override
    {
        report();
        return Interface::stop();
    }

    // At the end of a stream, this is the last call in which the listeners still run.
    void forecast(int wanted, gr_vector_int& required) override
    {
        Interface::forecast(wanted, required);
        for (unsigned port = 0; port < required.size() && wanted <= this->output_multiple(); ++port)
            if (input_ends_within(*this, required[port] - 1, port))
                report();
    }

protected:
    decoding_block() { this->message_port_register_out(stats_port::name()); }

    // Forgets the stream and its totals.
    virtual void reset() = 0;
    // Always the same figures in the same order. Any thread may ask.
    virtual figures totals() const = 0;

    // A stop has interrupted the decoder. By default even unlock() then begins a new run. A block
    // whose decoder keeps nothing from word to word replaces it instead.
    virtual void abandon_decoder() { lost_stream_ = true; }

    // Calls decode(), which works on the input stream. False if a stop has cut it short.
    template <class Decode>
    bool stoppably(const Decode& decode)
    {
        if (runs_to_end(decode))
            return true;
        abandon_decoder();
        this->d_logger->warn("stopped in the middle of decoding; dropping the input in hand");
        return false;
    }

    void begin_run()
    {
        reset();
        lost_stream_ = false;
        port_ = {};
    }

    void report() { port_.publish(*this, totals()); }

    void report_if_due()
    {
        if (port_.due())
            report();
    }

private:
    run_watch run_;
    bool lost_stream_ = false;
    stats_port port_;
};

} // namespace gr::mldecode
