// SPDX-License-Identifier: GPL-3.0-or-later

// The base of blocks that write a record to a file or a pipe for each PDU on their port "frames".
//
// GNU Radio ends a block without streams as soon as one of its senders ends. So once this block's
// own thread has gone, the senders that remain write their frames in theirs.
#pragma once

#include "gr/pdus.h"
#include "gr/stopping.h"

#include <algorithm>
#include <cerrno>
#include <climits>
#include <mutex>
#include <system_error>
#include <utility>

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace gr::mldecode {

// `Interface` is the block's public class.
template <class Interface>
class pdu_file_sink : public Interface
{
public:
    // The file outlives stop(), which GNU Radio also calls for lock().
    ~pdu_file_sink() override { close(descriptor_); }

    bool start() override
    {
        const std::lock_guard lock(mutex_);
        has_thread_ = true;
        warned_of_stop_ = false;
        return true;
    }

    bool stop() override
    {
        const std::lock_guard lock(mutex_);
        has_thread_ = false;
        while (const pmt::pmt_t message = this->delete_head_nowait(frames_port()))
            write(message);
        note_stop();
        return true;
    }

    void post(pmt::pmt_t port, pmt::pmt_t message) override
    {
        const std::lock_guard lock(mutex_);
        if (has_thread_ || !pmt::eqv(port, frames_port()))
            Interface::post(port, message);
        else
            write(message);
    }

protected:
    // It keeps a copy of `descriptor`, and quotes `path` in errors.
    pdu_file_sink(int descriptor, std::string path)
        : path_(std::move(path)), descriptor_(fcntl(descriptor, F_DUPFD_CLOEXEC, 0))
    {
        if (descriptor_ < 0)
            throw std::system_error(errno, std::generic_category(), path_);
        struct stat status{};
        may_block_ = fstat(descriptor_, &status) != 0 || !S_ISREG(status.st_mode);
        this->message_port_register_in(frames_port());
        this->set_msg_handler(frames_port(), [this](const pmt::pmt_t& message) { write(message); });
    }

    // Never two calls run at once.
    virtual std::string record_of(const std::vector<std::uint8_t>& frame,
                                  const pmt::pmt_t& metadata) = 0;
    virtual void note_stop() {}

    void empty_file()
    {
        if (!may_block_ && ftruncate(descriptor_, 0) != 0)
            this->d_logger->warn("{:s}: cannot be emptied; appending to it", path_);
    }

    const std::string& path() const { return path_; }

private:
    void write(const pmt::pmt_t& message)
    {
        if (failed_ || gives_up())
            return;
        if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
            this->d_logger->warn("dropped a message: it is not a PDU of bytes");
            return;
        }
        unwritten_ += record_of(pmt::u8vector_elements(pmt::cdr(message)), metadata_of(message));
        while (!unwritten_.empty() && !failed_ && wait_for_room()) {
            // A pipe that has room takes this much without blocking.
            const std::size_t most = may_block_ ? PIPE_BUF : unwritten_.size();
            const ssize_t count =
                ::write(descriptor_, unwritten_.data(), std::min(most, unwritten_.size()));
            if (count >= 0) {
                unwritten_.erase(0, count);
            } else if (errno != EINTR) {
                failed_ = true;
                const std::string cause = std::generic_category().message(errno);
                this->d_logger->error("{:s}: {:s}; writing no more frames", path_, cause);
            }
        }
    }

    // A pipe's reader may never read on. False if the flowgraph stops first.
    bool wait_for_room()
    {
        pollfd file{descriptor_, POLLOUT, 0};
        while (may_block_ && poll(&file, 1, 50) <= 0)
            if (gives_up())
                return false;
        return true;
    }

    bool gives_up()
    {
        if (!stop_is_overdue())
            return false;
        if (!std::exchange(warned_of_stop_, true))
            this->d_logger->warn("{:s}: stopped with frames waiting to be written; dropping them",
                                 path_);
        return true;
    }

    const std::string path_;
    const int descriptor_;
    bool may_block_ = true;
    std::mutex mutex_;
    bool has_thread_ = true; // or has yet to get its first
    // Only the block's thread uses these, or without one the holder of the mutex.
    bool failed_ = false;
    bool warned_of_stop_ = false;
    std::string unwritten_; // what a stop left of a record, which must precede the next
};

} // namespace gr::mldecode
