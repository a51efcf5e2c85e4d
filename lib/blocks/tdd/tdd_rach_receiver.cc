// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"
#include "blocks/tdd/subframe_join.h"
#include "tdd/receive/rach_decoder.h"

#include <gnuradio/utra_pl/tdd_rach_receiver.h>

namespace gr::utra_pl {
namespace {

class tdd_rach_receiver_impl : public tdd_rach_receiver, public block_shell
{
public:
    explicit tdd_rach_receiver_impl(tdd::cell_plan plan)
        : gr::block("tdd_rach_receiver", no_streams(), no_streams()),
          d_plan(std::move(plan)),
          d_decoder(d_plan.access()),
          d_join(std::nullopt, [this](auto subframe, const auto& bursts, auto /*other*/) {
              step(subframe, bursts);
          })
    {
        listen(port::received_bursts, feed::drives, [this](const fields& message) {
            d_join.add_leading(message, [&] {
                return read_received_bursts(message, d_plan, tdd_direction::uplink);
            });
        });
        for (const pmt::pmt_t& output : { port::messages, port::pdus, port::events })
            message_port_register_out(output);
    }

private:
    void step(tdd::subframe_t subframe, const tdd::received_bursts& bursts)
    {
        std::vector<double> tags;
        for (const tdd::rach_message& each : d_decoder.take(subframe, bursts)) {
            const int slot = d_plan.access().fpachs[each.fpach].prachs[each.prach].slot;
            record event =
                tdd::subframe_event("rach_message", each.subframe, tdd::slot_start(slot));
            event.set(key::fpach, each.fpach)
                .set(key::prach, each.prach)
                .set(key::delay_chips, each.delay_chips)
                .set(key::crc_ok, each.block.crc_ok);
            const byte_vector payload = pack_bits(each.block.bits);
            if (each.block.crc_ok) {
                tags.push_back(tdd::tag_of(each.block.bits));
                publish(port::pdus, make_pdu(event, payload));
            }
            publish(port::events, event.set(key::payload, payload));
        }
        publish(port::messages,
                record(tdd::start_of(subframe))
                    .set(key::tags, tags)
                    .set(key::heard_connections, heard(bursts).to_ulong()));
    }

    tdd::connection_set heard(const tdd::received_bursts& bursts) const
    {
        tdd::connection_set present;
        for (int index = 0; index < size_of(d_plan.cell().connections); ++index)
            for (const tdd_cctrch& cctrch : d_plan.cell().connections[index].uplink)
                present[index] = present[index] || is_present(cctrch, bursts);
        return present;
    }

    tdd::cell_plan d_plan;
    tdd::rach_decoder d_decoder;
    tdd::subframe_join<tdd::received_bursts, bool> d_join;
};

} // namespace

tdd_rach_receiver::sptr tdd_rach_receiver::make(const tdd_cell& cell)
{
    return gnuradio::make_block_sptr<tdd_rach_receiver_impl>(
        tdd::cell_plan(cell, "tdd_rach_receiver"));
}

} // namespace gr::utra_pl
