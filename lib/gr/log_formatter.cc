// SPDX-License-Identifier: GPL-3.0-or-later

// The one copy of the formatter that precompiled.h keeps out of the other files.

#include <gnuradio/logger.h>

#if FMT_VERSION == 90100
template void fmt::detail::vformat_to<char>(buffer<char>&, string_view, format_args, locale_ref);
#endif
