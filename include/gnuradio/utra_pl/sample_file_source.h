// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>
#include <gnuradio/utra_pl/api.h>

namespace gr::utra_pl {

/// Reads raw complex samples from a file. Integers are scaled to -1..1.
///
/// `format` is a SigMF type name: cf32_le, ci16_be, cu8 and so on.
class UTRA_PL_API sample_file_source : virtual public gr::block
{
public:
    using sptr = std::shared_ptr<sample_file_source>;

    static sptr make(const std::string& path, const std::string& format = "cf32_le");
};

} // namespace gr::utra_pl
