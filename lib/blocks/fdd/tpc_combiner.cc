// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/fdd/slot_sequence.h"

#include <gnuradio/utra_pl/tpc_combiner.h>

namespace gr::utra_pl {
namespace {

class tpc_combiner_impl : public tpc_combiner, public block_shell
{
public:
    explicit tpc_combiner_impl(const fdd::connection& link)
        : gr::block("tpc_combiner", no_streams(), no_streams()),
          d_combiner(link),
          d_links(size_of(link.settings().links))
    {
        listen(port::received_tpc, feed::drives, [this](const fields& message) {
            d_sequence.pass(
                message,
                [&] { return read(message); },
                [this](slot_stamp stamp, const auto& slot) {
                    combine(stamp, slot.value_or(heard{}));
                });
        });
        message_port_register_out(port::tpc_cmd);
        message_port_register_out(port::events);
    }

    void set_step_db(double step_db) override
    {
        const gr::thread::scoped_lock lock(d_setlock);
        d_combiner.set_step_db(step_db);
    }

private:
    struct heard {
        std::vector<power::soft_tpc> commands;
        std::optional<fdd::frame_quality> ended_frame;
        std::optional<double> cpich_rscp_dbm;
    };

    heard read(const fields& message) const
    {
        return { read_received_tpc(message, d_links),
                 read_frame_quality(message),
                 message.optional_real(key::cpich_rscp_dbm, -300, 300) };
    }

    void combine(slot_stamp stamp, const heard& slot)
    {
        const gr::thread::scoped_lock lock(d_setlock);
        if (slot.ended_frame)
            judge(stamp, *slot.ended_frame);
        const fdd::combined_command command =
            d_combiner.combine(stamp.slot, slot.commands);
        publish(port::tpc_cmd,
                tpc_cmd_message(stamp.time + fdd::uplink_lag_chips, command)
                    .set(key::cpich_rscp_dbm, slot.cpich_rscp_dbm));
    }

    void judge(slot_stamp stamp, const fdd::frame_quality& frame)
    {
        fdd::ue_synchronisation& sync = d_combiner.synchronisation();
        const auto before = sync.reported();
        sync.add_frame(frame, stamp.slot);
        if (sync.reported() != before)
            publish(port::events,
                    stamp.message("downlink_sync")
                        .set(key::status,
                             sync.reported() == fdd::ue_synchronisation::status::in_sync
                                 ? "in_sync"
                                 : "out_of_sync"));
    }

    fdd::command_combiner d_combiner;
    int d_links;
    slot_sequence d_sequence;
};

} // namespace

tpc_combiner::sptr tpc_combiner::make(const dpch_settings& dpch)
{
    return gnuradio::make_block_sptr<tpc_combiner_impl>(
        fdd::connection(dpch, "tpc_combiner"));
}

} // namespace gr::utra_pl
