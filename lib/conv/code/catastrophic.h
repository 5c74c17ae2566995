// SPDX-License-Identifier: GPL-3.0-or-later

// Whether finitely many channel errors can make a decoder's path wrong for ever.
#pragma once

#include <gnuradio/mldecode/conv_code.h>

namespace gr::mldecode::conv {

// True if some path other than that of all zeros sends the same as that one, at all times.
MLDECODE_API bool has_silent_path(const conv_code& code);

} // namespace gr::mldecode::conv
