// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

/// Marks the public interface. Everything else in the library is hidden.
#define UTRA_PL_API __GR_ATTR_EXPORT
