// SPDX-License-Identifier: GPL-3.0-or-later

#include "gr/frame_file_sink.h"

#include "common/choice.h"
#include "gr/pdu_file_sink.h"

#include <gnuradio/io_signature.h>

#include <chrono>
#include <cmath>

namespace gr::mldecode {
namespace {

using bytes = std::vector<std::uint8_t>;
enum class file_format { frames, kiss, cadu };

// Chepponis and Karn, "The KISS TNC".
std::string kiss_frame(char command, const bytes& data)
{
    std::string frame{'\xC0', command};
    for (const std::uint8_t byte : data)
        frame += byte == 0xC0   ? "\xDB\xDC"
                 : byte == 0xDB ? "\xDB\xDD"
                                : std::string(1, static_cast<char>(byte));
    return frame + '\xC0';
}

pmt::pmt_t entry(const pmt::pmt_t& metadata, const char* key)
{
    return pmt::dict_ref(metadata, pmt::intern(key), pmt::PMT_F);
}

std::optional<double> number(const pmt::pmt_t& metadata, const char* key)
{
    const pmt::pmt_t value = entry(metadata, key);
    return pmt::is_real(value) || pmt::is_integer(value) ? std::optional(pmt::to_double(value))
                                                         : std::nullopt;
}

class sink final : public pdu_file_sink<frame_file_sink>
{
public:
    sink(int descriptor, std::string path, file_format format, bool replaces, bool reports)
        : gr::block("frame_sink", gr::io_signature::make(0, 0, 0), gr::io_signature::make(0, 0, 0)),
          pdu_file_sink(descriptor, std::move(path)), format_(format), replaces_(replaces),
          reports_(reports)
    {
    }

    // Not sooner, since another block may yet refuse its settings.
    bool start() override
    {
        if (std::exchange(replaces_, false))
            empty_file();
        return pdu_file_sink::start();
    }

private:
    using clock = std::chrono::steady_clock;

    std::string record_of(const bytes& frame, const pmt::pmt_t& metadata) override
    {
        const bytes written = format_ == file_format::cadu ? as_cadu(frame, metadata) : frame;
        if (written.empty())
            return {};
        ++frames_;
        rescued_ += pmt::is_true(entry(metadata, "rescued"));
        esn0_ = number(metadata, "esn0").value_or(number(metadata, "es_n0").value_or(NAN));
        if (clock::now() >= next_report_)
            report();
        return format_ == file_format::kiss ? kiss_record(frame, number(metadata, "time"))
                                            : std::string(written.begin(), written.end());
    }

    bytes as_cadu(const bytes& frame, const pmt::pmt_t& metadata)
    {
        const pmt::pmt_t marker = entry(metadata, "marker");
        const pmt::pmt_t parity = entry(metadata, "parity");
        if (pmt::is_u8vector(marker) && pmt::is_u8vector(parity))
            return cadu_of(pmt::u8vector_elements(marker), frame, pmt::u8vector_elements(parity));
        // The CCSDS deframer can give whole CADUs itself.
        const bytes usual_marker{0x1A, 0xCF, 0xFC, 0x1D};
        if (frame.size() > usual_marker.size() &&
            std::equal(usual_marker.begin(), usual_marker.end(), frame.begin()))
            return frame;
        if (!std::exchange(has_warned_, true))
            d_logger->error(
                "{:s}: these frames have no marker and parity, so no CADUs are written; "
                "choose the format kiss, or a link whose frames have one size",
                path());
        return {};
    }

    void report()
    {
        next_report_ = clock::now() + std::chrono::seconds(1);
        if (reports_ && frames_ == 0)
            d_logger->warn("{:s}: no frames", path());
        else if (reports_)
            d_logger->info("{:s}: {:d} frame(s), {:d} rescued; the latest at Es/N0 {:.1f} dB",
                           path(), frames_, rescued_, esn0_);
    }

    void note_stop() override { report(); }

    file_format format_;
    bool replaces_, reports_;
    bool has_warned_ = false;
    std::int64_t frames_ = 0, rescued_ = 0;
    double esn0_ = 0;
    clock::time_point next_report_;
};

} // namespace

std::string kiss_record(const bytes& frame, std::optional<double> time)
{
    constexpr char data_command = 0x00;
    constexpr char timestamp_command = 0x09;
    if (!time || !std::isfinite(*time) || *time < 0 || *time >= 0x1p53)
        return kiss_frame(data_command, frame);
    const auto milliseconds = static_cast<std::uint64_t>(std::llround(*time * 1e3));
    bytes stamp;
    for (int shift = 56; shift >= 0; shift -= 8)
        stamp.push_back(milliseconds >> shift);
    return kiss_frame(timestamp_command, stamp) + kiss_frame(data_command, frame);
}

frame_file_sink::sptr frame_file_sink::make(int descriptor, const std::string& path,
                                            const std::string& format, bool replaces, bool reports)
{
    const auto chosen = choose<file_format>("format", format,
                                            {{"frames", file_format::frames},
                                             {"kiss", file_format::kiss},
                                             {"cadu", file_format::cadu}});
    return gnuradio::make_block_sptr<sink>(descriptor, path, chosen, replaces, reports);
}

} // namespace gr::mldecode
