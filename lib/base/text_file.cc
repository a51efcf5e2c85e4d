// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/text_file.h"

#include <array>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace gr::utra_pl {
namespace {

struct encoding {
    size_t width = 1;
    size_t low_byte = 0;
};

/// In mostly ASCII text the zeros show it, with a byte-order mark or without.
encoding encoding_of(const std::string& bytes)
{
    std::array<size_t, 4> zeros{};
    for (size_t i = 0; i < bytes.size(); ++i)
        zeros[i % 4] += bytes[i] == 0 ? 1 : 0;
    const auto is_high = [&](int place) { return 8 * zeros[place] > bytes.size(); };
    if (is_high(1) && is_high(2))
        return { 4, is_high(0) ? 3U : 0U };
    if (is_high(0) || is_high(1))
        return { 2, is_high(0) ? 1U : 0U };
    return {};
}

} // namespace

std::string read_small_file(const std::string& path, size_t max_bytes)
{
    std::error_code error;
    if (!std::filesystem::exists(path, error))
        throw std::invalid_argument(path + ": " +
                                    (error ? error.message() : "no such file"));
    if (!std::filesystem::is_regular_file(path, error))
        throw std::invalid_argument(path + " is not a regular file");
    std::ifstream file(path, std::ios::binary);
    if (!file)
        throw std::invalid_argument(path + " cannot be read");
    std::string bytes(max_bytes + 1, 0);
    file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    bytes.resize(file.gcount());
    if (bytes.empty())
        throw std::invalid_argument(path + " is empty");
    if (bytes.size() > max_bytes)
        throw std::invalid_argument(path + " is over " + std::to_string(max_bytes) +
                                    " bytes");
    return bytes;
}

std::vector<std::string> ascii_lines(const std::string& bytes)
{
    const auto [width, low_byte] = encoding_of(bytes);
    std::vector<std::string> lines(1);
    char last = 0;
    for (size_t first = 0; first + width <= bytes.size(); first += width) {
        bool is_ascii = true;
        for (size_t i = 0; i < width; ++i)
            is_ascii = is_ascii && static_cast<unsigned char>(bytes[first + i]) <
                                       (i == low_byte ? 128 : 1);
        const char c = is_ascii ? bytes[first + low_byte] : ' ';
        if (c == '\r' || (c == '\n' && last != '\r'))
            lines.emplace_back();
        else if (c != '\n')
            lines.back() += c;
        last = c;
    }
    return lines;
}

} // namespace gr::utra_pl
