// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/hier_block2.h>

namespace gr::utra_pl {

/// Takes the place of self() in a hierarchical block's msg_connect(). GNU Radio keeps
/// that pointer inside the block, so with self() the block owns itself, and neither it
/// nor its parts and their buffers are ever freed.
inline basic_block_sptr own_ports(hier_block2& block)
{
    return { basic_block_sptr(), &block };
}

} // namespace gr::utra_pl
