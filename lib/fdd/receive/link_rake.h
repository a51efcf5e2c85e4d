// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/air/connection.h"
#include "fdd/receive/downlink_rake.h"
#include "fdd/receive/sir_measurement.h"
#include "power/tpc.h"

namespace gr::utra_pl::fdd {

/// A UE's receiver for the DPCH of one cell of its active set.
class link_rake
{
public:
    /// The TPC field is read in a window that ends with it.
    static constexpr int early_chips = slot_chips - dpch_tpc_end_chips;

    link_rake(const connection& link, int link_index);

    int margin_chips() const { return d_rake.margin_chips(); }

    /// Each takes the samples from the slot's start on the serving cell's link, and reads
    /// around them. `time` is the slot's start in this cell's own time.
    power::soft_tpc
    read_command(const cf32* slot_start, chip_time_t time, const downlink_frame& frame);
    std::optional<sir_measurement> read_slot(const cf32* slot_start,
                                             chip_time_t time,
                                             slot_index_t slot,
                                             const downlink_frame& frame);

    /// Adds that slot's bits, weighted for combining with other links.
    void add_soft_bits(float* bits) const;

    double cpich_power() const { return d_cpich_power.value(); }

private:
    void despread(const downlink_frame& frame, int first_chip, int symbols);
    double symbol_noise(const dpch_format& format) const;
    double weight_at(int chip) const { return d_rake.weights()[chip / symbol_chips]; }
    sir_measurement measure_pilots(const downlink_frame& frame, int slot);

    downlink_plan d_plan;
    radio_link d_link;
    double d_tpc_over_pilot;
    downlink_rake d_rake;
    int64_t d_slots_read = 0;

    int d_factor = 0;
    int d_channel_code = 0;
    float_vector d_code;
    std::vector<cf32> d_symbols; ///< a symbol x of amplitude a gives weight * a * x

    dsp::running_mean d_noise;     ///< in a CPICH symbol, over the RAKE's weight
    dsp::running_mean d_amplitude; ///< of the pilot field, over the CPICH's, less dP
    dsp::running_mean d_cpich_power;
    double d_soft_scale = 0;
};

} // namespace gr::utra_pl::fdd
