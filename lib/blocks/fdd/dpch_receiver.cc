// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/fdd/dpch_receiver.h"

namespace gr::utra_pl {

void dpch_receiver::serve(fdd::slot_receiver& receiver, int lag_chips)
{
    d_receiver = &receiver;
    const auto start = [this, lag_chips](chip_time_t time) {
        d_receiver->start(d_link.first_slot_time(time) + lag_chips);
    };
    if (const auto time = d_link.settings().start_chip_time)
        start(*time);
    listen(port::start, feed::optional, [start](const fields& message) {
        start(message.time());
    });
    for (const pmt::pmt_t& output :
         { port::sir, port::received_tpc, port::blocks, port::pdus, port::events })
        message_port_register_out(output);
}

void dpch_receiver::take(const cf32* const* inputs, int count)
{
    handle_waiting_messages(); // a start that was sent before these samples
    d_receiver->push(inputs, count, *this);
}

void dpch_receiver::publish_sir(fdd::slot_index_t slot,
                                const std::optional<fdd::sir_measurement>& measured,
                                const power::sir_input& for_command)
{
    publish(port::sir, sir_message(stamp_of(slot), measured, for_command));
    d_frame_sir = d_frame_average.add(slot, measured).value_or(d_frame_sir);
    if (const auto mean = d_report.add(slot, measured))
        publish(port::events,
                stamp_of(slot + 1)
                    .message("sir_report")
                    .set(key::sir_db, fdd::sir_to_db(*mean)));
}

void dpch_receiver::publish_blocks(int64_t frame,
                                   const std::vector<coding::transport_block>& blocks)
{
    const slot_stamp end = stamp_of((frame + 1) * fdd::frame_slots);
    record for_outer_loop = end.message("blocks");
    for (const coding::transport_block& block : blocks) {
        const byte_vector payload = pack_bits(block.bits);
        const record event = end.message("transport_block")
                                 .set(key::channel, block.channel)
                                 .set(key::crc_ok, block.crc_ok);
        publish(port::events, event);
        if (block.crc_ok)
            publish(port::pdus, make_pdu(event, payload));
        if (block.channel == 0)
            for_outer_loop.set(key::crc_ok, block.crc_ok).set(key::payload, payload);
    }
    publish(port::blocks, for_outer_loop);
}

} // namespace gr::utra_pl
