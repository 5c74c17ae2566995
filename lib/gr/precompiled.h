// SPDX-License-Identifier: GPL-3.0-or-later

// What most blocks include, parsed once for all of them. A file still includes what it uses.
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

#include <optional>

// This version of fmt would compile its whole formatter into every file that logs.
#if FMT_VERSION == 90100
extern template void fmt::detail::vformat_to<char>(buffer<char>&, string_view, format_args,
                                                   locale_ref);
#endif
