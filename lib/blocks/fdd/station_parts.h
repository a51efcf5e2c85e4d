// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/block_shell.h"
#include "blocks/own_ports.h"
#include "power/target_controller.h"

#include <gnuradio/blocks/add_blk.h>
#include <gnuradio/hier_block2.h>
#include <gnuradio/utra_pl/outer_loop.h>
#include <gnuradio/utra_pl/tpc_generator.h>

namespace gr::utra_pl {

/// Joins a station's outputs to the sum of its transmitters. Those it lacks are null.
inline void connect_sum(hier_block2& station, std::vector<basic_block_sptr> transmitters)
{
    transmitters.erase(std::remove(transmitters.begin(), transmitters.end(), nullptr),
                       transmitters.end());
    for (int antenna = 0; antenna < station.output_signature()->min_streams();
         ++antenna) {
        if (transmitters.size() == 1) {
            station.connect(transmitters[0], antenna, station.self(), antenna);
            continue;
        }
        const auto adder = gr::blocks::add_cc::make();
        for (int i = 0; i < size_of(transmitters); ++i)
            station.connect(transmitters[i], antenna, adder, i);
        station.connect(adder, 0, station.self(), antenna);
    }
}

/// The half of a station's dedicated channel that is the same at both ends. A station's
/// blocks are made before the station, which must not throw while it is being built.
struct dedicated_parts {
    dedicated_parts(block_sptr own_receiver,
                    block_sptr own_transmitter,
                    tpc_generator_settings commands,
                    std::optional<double> bler_target)
        : receiver(std::move(own_receiver)), transmitter(std::move(own_transmitter))
    {
        if (bler_target) {
            outer = outer_loop::make(
                power::outer_loop_from(*bler_target, commands.sir_target_db));
            commands.outer_loop = true;
        }
        generator = tpc_generator::make(commands);
    }

    void connect_in(hier_block2& station, const basic_block_sptr& controller) const
    {

        station.msg_connect(receiver, port::sir, generator, port::sir);
        station.msg_connect(generator, port::tpc, transmitter, port::tpc);
        station.msg_connect(controller, port::power, transmitter, port::power);
        if (outer) {
            station.msg_connect(receiver, port::blocks, outer, port::blocks);
            station.msg_connect(outer, port::target, generator, port::target);
        }
        station.msg_connect(own_ports(station), port::clock, transmitter, port::clock);
        station.msg_connect(own_ports(station), port::data, transmitter, port::data);
        station.msg_connect(receiver, port::pdus, own_ports(station), port::received);
        station.msg_connect(receiver, port::events, own_ports(station), port::events);
        station.msg_connect(generator, port::tpc, own_ports(station), port::slots);
        station.msg_connect(controller, port::power, own_ports(station), port::slots);
    }

    void start_from(hier_block2& station,
                    const basic_block_sptr& source,
                    const pmt::pmt_t& source_port) const
    {
        station.msg_connect(source, source_port, receiver, port::start);
        station.msg_connect(source, source_port, transmitter, port::start);
    }

    block_sptr receiver;
    block_sptr transmitter;
    tpc_generator::sptr generator;
    outer_loop::sptr outer;
};

} // namespace gr::utra_pl
