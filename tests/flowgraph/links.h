// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include "blocks/loop_scheduler.h"
#include <gnuradio/block.h>
#include <gnuradio/flowgraph.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/utra_pl/fdd_node_b.h>
#include <gnuradio/utra_pl/fdd_ue.h>
#include <gnuradio/utra_pl/propagation_channel.h>
#include <gnuradio/utra_pl/tdd_node_b.h>
#include <gnuradio/utra_pl/tdd_ue.h>

/// Whole links, which between them have every block that a station is built from.

namespace gr::utra_pl::test {

struct link {
    top_block_sptr top = make_top_block("link");
    std::function<void(random_source&)> call_setters;
};

/// Returns the downlink's channel.
inline propagation_channel::sptr join(const link& own,
                                      const hier_block2_sptr& node_b,
                                      const hier_block2_sptr& ue,
                                      channel_settings air)
{
    air.path_loss_db = 105;
    air.delay_chips = 7.7;
    air.noise_dbm = -100;
    const auto uplink = propagation_channel::make(air);
    air.noise_dbm = air.chip_rate_hz > 2e6 ? -76 : -97;
    air.tx_antennas = node_b->output_signature()->min_streams();
    auto downlink = propagation_channel::make(air);
    for (int antenna = 0; antenna < air.tx_antennas; ++antenna)
        own.top->connect(node_b, antenna, downlink, antenna);
    own.top->connect(downlink, 0, ue, 0);
    own.top->connect(ue, 0, uplink, 0);
    own.top->connect(uplink, 0, node_b, 0);
    return downlink;
}

inline link fdd_link(fdd_node_b_settings cell, fdd_ue_settings mobile, double seconds)
{
    cell.downlink.duration_s = seconds;
    mobile.access.payload_hex = "c0ffee";
    link own;
    const auto node_b = fdd_node_b::make(cell);
    const auto ue = fdd_ue::make(mobile);
    channel_settings air;
    air.profile = "case3";
    const auto downlink = join(own, node_b, ue, air);
    if (cell.paging)
        node_b->page(mobile.imsi, 0, 600000);
    own.call_setters = [=](random_source& random) {
        node_b->set_sir_target_db(5 + 3 * random.uniform());
        node_b->set_step_db(1 + random.below(2));
        node_b->set_preamble_pfa(1e-4 + 1e-3 * random.uniform());
        ue->set_sir_target_db(5 + 3 * random.uniform());
        ue->set_step_db(1 + random.below(2));
        ue->set_aich_pfa(1e-4 + 1e-3 * random.uniform());
        ue->set_persistence(0.9 + 0.1 * random.uniform());
        ue->set_cells({ 1 + random.below(500) });
        downlink->set_path_loss_db(105 + random.uniform());
        downlink->set_noise_dbm(-76 - random.uniform());
        downlink->set_speed_kmh(120 * random.uniform());
        downlink->set_cfo_hz(random.uniform());
        if (cell.paging && random.below(100) == 0)
            node_b->page(77, 0, std::nullopt);
        if (node_b->late_commands() + ue->late_commands() > 0)
            throw std::logic_error("a command has come late in lock-step");
    };
    return own;
}

inline link dedicated_link(double seconds)
{
    fdd_node_b_settings cell;
    fdd_ue_settings mobile;
    dpch_settings dpch;
    dpch.uplink.slot_format = 2;
    dpch.uplink.random_traffic = dpch.downlink.random_traffic = 1;
    dpch.diversity.mode = tx_diversity::mode1;
    cell.downlink.antennas = 2;
    cell.dpch = mobile.dpch = dpch;
    cell.bler_target = mobile.bler_target = 0.01;
    cell.paging = mobile.paging = paging_settings();
    mobile.neighbours.emplace().cells = { 8 };
    return fdd_link(cell, mobile, seconds);
}

inline link packet_link(double seconds)
{
    fdd_node_b_settings cell;
    fdd_ue_settings mobile;
    cell.cpch = mobile.cpch = cpch_settings();
    return fdd_link(cell, mobile, seconds);
}

inline link tdd_link(double seconds)
{
    tdd_node_b_settings cell;
    tdd_ue_settings mobile;
    tdd_connection& connection = cell.cell.connections.emplace_back();
    connection.uplink[0].random_traffic = connection.downlink.random_traffic = 1;
    cell.downlink.duration_s = seconds;
    mobile.cell = cell.cell;
    mobile.access.payload_hex = "c0ffee";
    link own;
    const auto node_b = tdd_node_b::make(cell);
    const auto ue = tdd_ue::make(mobile);
    channel_settings air;
    air.chip_rate_hz = 1.28e6;
    air.sample_rate_hz = 2.56e6;
    join(own, node_b, ue, air);
    own.call_setters = [=](random_source& random) {
        node_b->set_sir_target_db(5 + 3 * random.uniform());
        node_b->set_sync_ul_pfa(1e-4 + 1e-3 * random.uniform());
        ue->set_sir_target_db(5 + 3 * random.uniform());
        if (node_b->late_commands() + ue->late_commands() > 0)
            throw std::logic_error("a command has come late in lock-step");
    };
    return own;
}

struct scenario {
    link (*make)(double seconds);
    const char* last_event; ///< which shows that the link has come all the way
};

constexpr std::array<scenario, 3> scenarios{ { { dedicated_link, "transport_block" },
                                               { packet_link, "packet" },
                                               { tdd_link, "transport_block" } } };

inline std::shared_ptr<flowgraph> parts_of(const link& own)
{
    return std::reinterpret_pointer_cast<flowgraph>(own.top->flatten());
}

/// Is handed a port's messages in the sender's thread.
class tap : public gr::block
{
public:
    using listener = std::function<void(const pmt::pmt_t&)>;

    tap(const basic_block_sptr& sender, const pmt::pmt_t& port, listener hear)
        : gr::block("tap", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          d_hear(std::move(hear))
    {
        sender->message_port_sub(port, pmt::cons(alias_pmt(), port));
    }

    void post(pmt::pmt_t which_port, pmt::pmt_t message) override
    {
        if (which_port != d_system_port)
            d_hear(message);
    }

private:
    listener d_hear;
};

/// Every message that any block of a link sends, by block and port.
class transcript
{
public:
    explicit transcript(const link& own)
    {
        basic_block_vector_t blocks = parts_of(own)->calc_used_blocks();
        std::sort(blocks.begin(), blocks.end(), [](const auto& a, const auto& b) {
            return a->unique_id() < b->unique_id();
        });
        for (int b = 0; b < size_of(blocks); ++b) {
            for (const pmt::pmt_t& port : items_of(blocks[b]->message_ports_out())) {
                auto& kept = messages[std::to_string(b) + " " + blocks[b]->name() + " " +
                                      pmt::symbol_to_string(port)];
                d_taps.push_back(std::make_shared<tap>(
                    blocks[b], port, [&kept](const pmt::pmt_t& message) {
                        kept.push_back(message);
                    }));
            }
        }
    }

    /// Those whose CRC, if they have one, is good.
    int count(const char* event) const
    {
        const auto is_it = [event](const pmt::pmt_t& message) {
            return !pmt::is_u8vector(pmt::cdr(message)) &&
                   pmt::dict_ref(message, pmt::intern("event"), pmt::PMT_F) ==
                       pmt::intern(event) &&
                   pmt::dict_ref(message, pmt::intern("crc_ok"), pmt::PMT_T) ==
                       pmt::PMT_T;
        };
        int total = 0;
        for (const auto& [name, own] : messages)
            total += static_cast<int>(std::count_if(own.begin(), own.end(), is_it));
        return total;
    }

    std::map<std::string, std::vector<pmt::pmt_t>> messages;

private:
    static std::vector<pmt::pmt_t> items_of(const pmt::pmt_t& vector)
    {
        std::vector<pmt::pmt_t> items(pmt::length(vector));
        for (size_t i = 0; i < items.size(); ++i)
            items[i] = pmt::vector_ref(vector, i);
        return items;
    }

    std::vector<block_sptr> d_taps;
};

} // namespace gr::utra_pl::test
