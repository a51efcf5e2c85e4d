// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/receive/link_rake.h"
#include "fdd/receive/slot_receiver.h"

namespace gr::utra_pl::fdd {

/// A UE's receiver for the DPCH of its whole active set: first a slot's commands, link by
/// link, then its SIR and data, combined over the links.
class downlink_receiver : public slot_receiver
{
public:
    explicit downlink_receiver(const connection& link);

    /// The serving cell's, over the last 100 ms.
    double cpich_power() const { return d_rakes[0].cpich_power(); }

private:
    void first_step(const cf32* const* antennas,
                    slot_index_t slot,
                    slot_listener& listener) override;
    void second_step(const cf32* const* antennas,
                     slot_index_t slot,
                     slot_listener& listener) override;
    chip_time_t own_time(size_t link, slot_index_t slot) const;
    void keep_bits(int slot);
    std::vector<coding::transport_block> end_frame(int64_t frame);

    connection d_link;
    std::vector<link_rake> d_rakes;
    int d_lead_chips = 0;
    coding::transport_decoder d_decoder;

    int64_t d_frame_index = -1;
    downlink_frame d_frame;
    std::vector<power::soft_tpc> d_commands;
    soft_vector d_slot_bits;
    soft_vector d_tfci;
    soft_vector d_data;
};

} // namespace gr::utra_pl::fdd
