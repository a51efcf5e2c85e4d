// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/block_shell.h"

namespace gr::utra_pl {

/// A block around a class that takes samples in any amounts, and hands its output on as
/// soon as it has any. What the class holds at the end of the stream is flushed.
class queued_block : public block_shell
{
public:
    void forecast(int noutput_items, gr_vector_int& required) final;
    int general_work(int noutput_items,
                     gr_vector_int& ninput_items,
                     gr_vector_const_void_star& input_items,
                     gr_vector_void_star& output_items) final;
    bool stop() override;

protected:
    /// Large enough to make the scheduler's own cost small.
    static constexpr int buffer_samples = 1 << 16;

    /// The next sample taken carries this time tag.
    virtual void retime(const time_stamp& /*stamp*/) {}

    /// How many of the samples on offer may be taken now.
    virtual int room(int offered) { return offered; }

    virtual void take(const cf32* const* inputs, int count) = 0;
    virtual void finish() = 0;

    virtual bool has_output() const { return false; }

    /// Returns how many samples it has written.
    virtual int give(cf32* const* /*outputs*/, int /*limit*/) { return 0; }

private:
    bool input_has_ended(int unread) const;

    bool d_flushed = false;
};

} // namespace gr::utra_pl
