// SPDX-License-Identifier: GPL-3.0-or-later

// The CCSDS names, on top of the general link.

#include <gnuradio/mldecode/ccsds.h>

#include "common/choice.h"
#include "link/signal/block_format.h"

namespace gr::mldecode {
namespace {

std::vector<ccsds_frame> as_ccsds(std::vector<link_frame> frames)
{
    std::vector<ccsds_frame> made;
    made.reserve(frames.size());
    for (link_frame& frame : frames)
        made.push_back({frame.failed ? link::bytes() : std::move(frame.data), frame.position,
                        frame.corrected, frame.esn0, frame.rescued});
    return made;
}

} // namespace

link_description describe(const ccsds_link& link)
{
    require(link.reed_solomon == 0 || link.reed_solomon == 223 || link.reed_solomon == 239,
            "reed_solomon is " + std::to_string(link.reed_solomon) +
                ", but must be 223 for the (255,223) code, 239 for (255,239), or none");
    require(link.reed_solomon != 0 || link.crc,
            "a link without Reed-Solomon needs a crc to verify frames");
    reed_solomon_parameters outer;
    outer.parity = reed_solomon::full_length - link.reed_solomon;
    outer.dual_basis = choose<bool>("basis", link.basis, {{"dual", true}, {"conventional", false}});

    link_description made;
    made.marker = link.marker;
    made.frame_size = link.frame_size;
    made.crc = link.crc;
    if (link.reed_solomon != 0)
        made.reed_solomon = outer;
    made.interleave = link.interleave;
    if (link.randomizer)
        made.randomizer = link::ccsds_randomiser();
    made.code = link.code;
    made.differential = link.differential ? link_differential::nrzm : link_differential::none;
    made.modulation = link.modulation;
    return made;
}

class ccsds_encoder::implementation : public link_encoder
{
    using link_encoder::link_encoder;
};

ccsds_encoder::ccsds_encoder(const ccsds_link& link)
    : implementation_(std::make_unique<implementation>(describe(link)))
{
}

ccsds_encoder::~ccsds_encoder() = default;

void ccsds_encoder::encode(const std::uint8_t* frame, std::size_t size,
                           std::vector<std::uint8_t>& code_bits)
{
    implementation_->encode(frame, size, code_bits);
}

void ccsds_encoder::reset()
{
    link::bits unsent;
    implementation_->finish(unsent);
}

std::vector<std::uint8_t> ccsds_encoder::cadu(const std::uint8_t* frame, std::size_t size) const
{
    return implementation_->cadu(frame, size);
}

class ccsds_decoder::implementation : public link_decoder
{
    using link_decoder::link_decoder;
};

ccsds_decoder::ccsds_decoder(const ccsds_link& link, const ccsds_options& options)
    : implementation_(std::make_unique<implementation>(
          describe(link),
          link_options{options.max_work, options.threads, options.pass_lost_frames}))
{
}

ccsds_decoder::~ccsds_decoder() = default;

std::vector<ccsds_frame> ccsds_decoder::decode(const float* soft, std::size_t count)
{
    return as_ccsds(implementation_->decode(soft, count));
}

std::vector<ccsds_frame> ccsds_decoder::decode_bytes(const std::int8_t* soft, std::size_t count)
{
    return as_ccsds(implementation_->decode_bytes(soft, count));
}

std::vector<ccsds_frame> ccsds_decoder::finish()
{
    return as_ccsds(implementation_->finish());
}

std::vector<std::string> ccsds_decoder::warnings() const
{
    return implementation_->warnings();
}

statistics ccsds_decoder::stats() const
{
    statistics figures = implementation_->stats();
    figures["es_n0"] = figures.at("esn0");
    for (const char* name : {"esn0", "unverified", "too_long"})
        figures.erase(name);
    return figures;
}

} // namespace gr::mldecode
