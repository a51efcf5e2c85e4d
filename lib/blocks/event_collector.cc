// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/block_shell.h"

#include <gnuradio/utra_pl/event_collector.h>

namespace gr::utra_pl {
namespace {

class event_collector_impl : public event_collector
{
public:
    explicit event_collector_impl(size_t max_waiting)
        : gr::block("event_collector", no_streams(), no_streams()),
          d_max_waiting(max_waiting)
    {
        message_port_register_in(port::events);
        set_msg_handler(port::events,
                        [this](const pmt::pmt_t& message) { keep(message); });
    }

    /// Works in the sender's thread, because this block's own ends with the first sender.
    void post(pmt::pmt_t which_port, pmt::pmt_t message) override
    {
        if (pmt::eq(which_port, port::events))
            keep(message);
        else
            gr::block::post(which_port, message);
    }

    std::vector<pmt::pmt_t> take() override
    {
        const gr::thread::scoped_lock lock(d_mutex);
        d_taken.notify_all();
        return std::exchange(d_messages, {});
    }

private:
    void keep(const pmt::pmt_t& message)
    {
        gr::thread::scoped_lock lock(d_mutex);
        // A block's stop() may be the sender, and nothing may be thrown through it. So a
        // stopping flowgraph ends the wait, and its interruption is left pending.
        const boost::this_thread::disable_interruption undisturbed;
        while (d_max_waiting > 0 && d_messages.size() >= d_max_waiting &&
               !boost::this_thread::interruption_requested())
            d_taken.timed_wait(lock, boost::posix_time::milliseconds(50));
        d_messages.push_back(message);
    }

    size_t d_max_waiting;
    gr::thread::mutex d_mutex;
    gr::thread::condition_variable d_taken;
    std::vector<pmt::pmt_t> d_messages;
};

} // namespace

event_collector::sptr event_collector::make(size_t max_waiting)
{
    return gnuradio::make_block_sptr<event_collector_impl>(max_waiting);
}

} // namespace gr::utra_pl
