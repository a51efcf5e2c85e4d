// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <string>
#include <vector>

namespace gr::utra_pl {

/// Throws std::invalid_argument, with the cause, unless it is a regular file that can be
/// read, is not empty, and has at most `max_bytes`.
std::string read_small_file(const std::string& path, size_t max_bytes);

/// The lines of a text in UTF-8, UTF-16, UTF-32 or a code page, with any line ends.
/// Characters outside ASCII become spaces.
std::vector<std::string> ascii_lines(const std::string& bytes);

} // namespace gr::utra_pl
