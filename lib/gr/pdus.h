// SPDX-License-Identifier: GPL-3.0-or-later

// What the blocks that take or give PDUs share.
#pragma once

#include <pmt/pmt.h>

namespace gr::mldecode {

inline const pmt::pmt_t& frames_port()
{
    static const pmt::pmt_t port = pmt::intern("frames");
    return port;
}

// A copy of the metadata. Whatever in it is no dictionary entry would make pmt::dict_add throw.
inline pmt::pmt_t metadata_of(const pmt::pmt_t& pdu)
{
    pmt::pmt_t entries = pmt::make_dict();
    for (pmt::pmt_t rest = pmt::car(pdu); pmt::is_pair(rest); rest = pmt::cdr(rest))
        if (const pmt::pmt_t entry = pmt::car(rest); pmt::is_pair(entry))
            entries = pmt::dict_add(entries, pmt::car(entry), pmt::cdr(entry));
    return entries;
}

} // namespace gr::mldecode
