// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/loop_scheduler.h"
#include "blocks/block_shell.h"
#include <future>
#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/flowgraph.h>
#include <thread>

namespace gr::utra_pl {
namespace {

constexpr long least_buffer_items = 1 << 15;

void allocate_buffers(const block_sptr& block, const edge_vector_t& edges)
{
    int inputs = 0;
    int outputs = 0;
    for (const edge& e : edges) {
        inputs += e.dst().block() == block ? 1 : 0;
        if (e.src().block() == block)
            outputs = std::max(outputs, e.src().port() + 1);
    }
    block->set_detail(make_block_detail(inputs, outputs));
    for (int port = 0; port < outputs; ++port) {
        const long items = std::max(block->min_output_buffer(port), least_buffer_items);
        block->detail()->set_output(
            port,
            make_buffer(static_cast<int>(items),
                        block->output_signature()->sizeof_stream_item(port),
                        1,
                        1,
                        block,
                        block));
    }
}

/// Each block with its thread. Blocks that are joined by streams share one, so buffers
/// need no locks. A block without streams goes with one that sends to it.
std::vector<std::pair<basic_block_sptr, int>> deal_blocks(flowgraph& graph, int threads)
{
    const std::vector<basic_block_vector_t> parts = graph.partition();
    std::map<basic_block_sptr, int> places;
    int chains = 0;
    for (const basic_block_vector_t& part : parts) {
        if (part.size() == 1)
            continue;
        for (const basic_block_sptr& block : part)
            places[block] = chains % threads;
        ++chains;
    }
    for (size_t pass = 0; pass < parts.size(); ++pass)
        for (const msg_edge& e : graph.msg_edges())
            if (const auto sender = places.find(e.src().block()); sender != places.end())
                places.emplace(e.dst().block(), sender->second);
    std::vector<std::pair<basic_block_sptr, int>> dealt;
    for (const basic_block_vector_t& part : parts)
        for (const basic_block_sptr& block : part)
            dealt.emplace_back(block, places[block]);
    return dealt;
}

} // namespace

/// One block, with what GNU Radio's thread for it would do.
class loop_scheduler::task
{
public:
    explicit task(block_sptr own)
        : block(std::move(own)),
          d_shell(dynamic_cast<block_shell*>(block.get())),
          d_detail(block->detail()),
          d_available(d_detail->ninputs()),
          d_required(d_available),
          d_inputs(d_detail->ninputs()),
          d_outputs(d_detail->noutputs())
    {
        block->clear_finished();
        if (d_shell != nullptr)
            d_shell->share_thread();
        // The event collector does its work in the sender's call.
        has_ended = d_shell == nullptr && !has_streams();
    }

    /// Returns whether it has done anything.
    bool step()
    {
        const bool heard =
            !has_ended && d_shell != nullptr && d_shell->handle_new_messages();
        if (has_ended || !(std::exchange(is_due, false) || heard))
            return false;
        const outcome result = has_streams()       ? work()
                               : block->finished() ? outcome::ended
                                                   : outcome::waits;
        if (result == outcome::waits)
            return heard;
        if (result == outcome::ended)
            end();
        is_due = true;
        for (task* neighbour : neighbours)
            neighbour->is_due = true;
        return true;
    }

    block_sptr block;
    std::vector<task*> neighbours; ///< by a stream
    bool is_due = true;
    bool has_ended = false;

private:
    enum class outcome { waits, moved, ended };

    bool has_streams() const { return !d_inputs.empty() || !d_outputs.empty(); }

    /// Nothing if a reader has ended.
    std::optional<int> output_room()
    {
        int room = INT_MAX;
        for (int port = 0; port < size_of(d_outputs); ++port) {
            buffer& output = *d_detail->output(port);
            if (output.done())
                return std::nullopt;
            room = std::min(room, output.space_available());
            d_outputs[port] = output.write_pointer();
        }
        return room;
    }

    uint64_t items_read() const
    {
        return d_inputs.empty() ? 0 : d_detail->nitems_read(0);
    }

    outcome work()
    {
        const std::optional<int> room = output_room();
        if (!room)
            return outcome::ended;
        int count = *room;
        for (int port = 0; port < size_of(d_inputs); ++port) {
            buffer_reader& input = *d_detail->input(port);
            d_available[port] = input.items_available();
            d_inputs[port] = input.read_pointer();
            if (block->fixed_rate())
                count = std::min(count, std::max(d_available[port], 1));
        }
        count -= block->output_multiple_set() ? count % block->output_multiple() : 0;
        if (count == 0)
            return outcome::waits;
        block->forecast(count, d_required);
        for (int port = 0; port < size_of(d_inputs); ++port)
            if (d_required[port] > d_available[port])
                return d_detail->input(port)->done() ? outcome::ended : outcome::waits;
        const uint64_t read_before = items_read();
        const int made = block->general_work(count, d_available, d_inputs, d_outputs);
        if (made == block::WORK_DONE || (made == 0 && block->finished()))
            return outcome::ended;
        d_detail->produce_each(made);
        return made > 0 || items_read() > read_before ? outcome::moved : outcome::waits;
    }

    void end()
    {
        has_ended = true;
        d_detail->set_done(true);
        block->notify_msg_neighbors();
        block->stop();
    }

    block_shell* d_shell;
    block_detail_sptr d_detail;
    gr_vector_int d_available;
    gr_vector_int d_required;
    gr_vector_const_void_star d_inputs;
    gr_vector_void_star d_outputs;
};

loop_scheduler::loop_scheduler(const top_block_sptr& top, int threads) : d_lanes(threads)
{
    // A flat_flowgraph derives from flowgraph alone, but its header is not installed.
    const auto graph = std::reinterpret_pointer_cast<flowgraph>(top->flatten());
    graph->validate();
    std::map<basic_block_sptr, task*> tasks;
    for (const auto& [each, place] : deal_blocks(*graph, threads)) {
        const block_sptr own = cast_to_block_sptr(each);
        allocate_buffers(own, graph->edges());
        tasks[each] = d_lanes[place].emplace_back(std::make_unique<task>(own)).get();
    }
    for (const edge& e : graph->edges()) {
        task* writer = tasks[e.src().block()];
        task* reader = tasks[e.dst().block()];
        reader->block->detail()->set_input(
            e.dst().port(),
            buffer_add_reader(
                writer->block->detail()->output(e.src().port()), 0, reader->block));
        writer->neighbours.push_back(reader);
        reader->neighbours.push_back(writer);
    }
    for (const msg_edge& e : graph->msg_edges())
        e.src().block()->message_port_sub(
            e.src().port(), pmt::cons(e.dst().block()->alias_pmt(), e.dst().port()));
}

loop_scheduler::~loop_scheduler() = default;

void loop_scheduler::serve(const lane& tasks)
{
    using namespace std::chrono;
    const auto has_ended = [](const auto& each) { return each->has_ended; };
    auto moved_at = steady_clock::now();
    while (!d_stopped && !std::all_of(tasks.begin(), tasks.end(), has_ended)) {
        bool has_moved = false;
        for (const auto& each : tasks)
            has_moved |= each->step();
        if (has_moved) {
            moved_at = steady_clock::now();
        } else if (steady_clock::now() - moved_at < milliseconds(5)) {
            std::this_thread::yield(); // the answer is nearer than a sleep is short
        } else {
            std::this_thread::sleep_for(milliseconds(1));
            for (const auto& each : tasks)
                each->is_due = true; // some have time limits
        }
    }
}

void loop_scheduler::run()
{
    for (const lane& tasks : d_lanes)
        for (const auto& each : tasks)
            each->block->start();
    std::vector<std::future<void>> threads;
    for (const lane& tasks : d_lanes)
        threads.push_back(std::async(std::launch::async, [this, own = &tasks] {
            try {
                serve(*own);
            } catch (...) {
                stop();
                throw;
            }
        }));
    for (std::future<void>& thread : threads)
        thread.get();
    for (const lane& tasks : d_lanes)
        for (const auto& each : tasks)
            if (!each->has_ended)
                each->block->stop();
}

} // namespace gr::utra_pl
