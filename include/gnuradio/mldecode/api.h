// SPDX-License-Identifier: GPL-3.0-or-later

// Marks what the library exports.
#pragma once

#define MLDECODE_API __attribute__((visibility("default")))
