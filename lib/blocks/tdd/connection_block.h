// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/block_shell.h"
#include "blocks/tdd/messages.h"
#include "tdd/procedure/connection_step.h"

namespace gr::utra_pl::tdd {

/// What the blocks at the two ends of a connection share.
class connection_block : public block_shell
{
protected:
    /// A message on `data`.
    struct user_block {
        int connection;
        int cctrch;
        int channel;
        byte_vector payload;
    };

    connection_block()
    {
        for (const pmt::pmt_t& output :
             { port::bursts, port::pdus, port::events, port::slots })
            message_port_register_out(output);
    }

    static user_block read_data(const fields& message)
    {
        const std::optional<byte_vector> payload = message.payload();
        if (!payload)
            throw std::invalid_argument("it has no payload");
        return { message.integer_or(key::connection, 0, 7, 0),
                 message.integer_or(key::cctrch, 0, 3, 0),
                 message.integer_or(key::channel, 0, 3, 0),
                 *payload };
    }

    void announce_failure(subframe_t subframe, int connection)
    {
        publish(port::events,
                subframe_event("radio_link", subframe)
                    .set(key::connection, connection)
                    .set(key::status, "failed"));
    }

    /// Keeps a target from another thread, for every connection from now on.
    void keep_target(double sir_target_db)
    {
        checker(name()).range("sir_target_db", sir_target_db, -20, 40);
        const gr::thread::scoped_lock lock(d_setlock);
        d_target_db = sir_target_db;
    }

    std::optional<double> kept_target_db()
    {
        const gr::thread::scoped_lock lock(d_setlock);
        return d_target_db;
    }

    void announce(subframe_t subframe, int connection, const connection_step& step)
    {
        for (const loop_decision& each : step.decisions)
            publish(port::slots,
                    subframe_event("tpc", subframe, slot_start(each.slot))
                        .set(key::connection, connection)
                        .set(key::cctrch, each.cctrch)
                        .set(key::slot, each.slot)
                        .set(key::sir_db, each.sir_db)
                        .set(key::virtual_sir, each.is_virtual)
                        .set(key::sir_target_db, each.target_db)
                        .set(key::tpc, each.tpc == command::up ? 1 : 0)
                        .set(key::delay_chips, each.delay_chips));
        for (const delivered_block& block : step.blocks) {
            record event = subframe_event("transport_block", subframe);
            event.set(key::connection, connection)
                .set(key::cctrch, block.cctrch)
                .set(key::channel, block.channel)
                .set(key::crc_ok, block.crc_ok);
            publish(port::events, event);
            if (block.crc_ok)
                publish(port::pdus, make_pdu(event, pack_bits(block.bits)));
        }
    }

private:
    std::optional<double> d_target_db;
};

inline cell_plan plan_with_connections(const tdd_cell& cell, const std::string& owner)
{
    checker(owner).require(!cell.connections.empty(), "the cell has no connections");
    return { cell, owner };
}

} // namespace gr::utra_pl::tdd
