// SPDX-License-Identifier: GPL-3.0-or-later
#include "base/checker.h"
#include "blocks/block_shell.h"

#include <gnuradio/utra_pl/field_to_stream.h>

#include <deque>

namespace gr::utra_pl {
namespace {

constexpr size_t max_waiting_samples = 1 << 20;

/// A field's numbers. Those of a list of dictionaries are the entries' own `inner`
/// fields.
void gather(const pmt::pmt_t& value, const pmt::pmt_t& inner, std::vector<cf32>& numbers)
{
    if (pmt::is_bool(value)) {
        numbers.emplace_back(pmt::to_bool(value) ? 1 : 0);
    } else if (pmt::is_integer(value) || pmt::is_real(value) || pmt::is_complex(value)) {
        numbers.emplace_back(pmt::to_complex(value));
    } else if (pmt::is_c32vector(value)) {
        for (const cf32 number : pmt::c32vector_elements(value))
            numbers.push_back(number);
    } else if (pmt::is_f64vector(value)) {
        for (const double number : pmt::f64vector_elements(value))
            numbers.emplace_back(number);
    } else if (pmt::is_vector(value)) {
        for (size_t i = 0; i < pmt::length(value); ++i) {
            const pmt::pmt_t entry = pmt::vector_ref(value, i);
            if (!inner && !pmt::is_vector(entry))
                gather(entry, nullptr, numbers);
            else if (inner && fields(entry).has(inner))
                gather(fields(entry).value(inner), nullptr, numbers);
        }
    } else {
        throw std::invalid_argument("a field that is asked for is not a number");
    }
}

class field_to_stream_impl : public field_to_stream, public block_shell
{
public:
    explicit field_to_stream_impl(const field_to_stream_settings& s)
        : gr::block("field_to_stream",
                    no_streams(),
                    io_signature::make(size_of(s.keys),
                                       size_of(s.keys),
                                       s.is_complex ? sizeof(cf32) : sizeof(float))),
          d_event(s.event),
          d_is_complex(s.is_complex)
    {
        for (const std::string& name : s.keys) {
            const size_t dot = name.find('.');
            d_outputs.push_back({ pmt::intern(name.substr(0, dot)),
                                  dot == std::string::npos
                                      ? nullptr
                                      : pmt::intern(name.substr(dot + 1)) });
        }
        listen(
            port::events, feed::drives, [this](const fields& message) { take(message); });
    }

    int general_work(int noutput_items,
                     gr_vector_int& /*ninput_items*/,
                     gr_vector_const_void_star& /*input_items*/,
                     gr_vector_void_star& output_items) override
    {
        const int count = std::min(noutput_items, size_of(d_outputs[0].waiting));
        for (size_t port = 0; port < d_outputs.size(); ++port) {
            std::deque<cf32>& waiting = d_outputs[port].waiting;
            if (d_is_complex)
                std::copy_n(
                    waiting.begin(), count, static_cast<cf32*>(output_items[port]));
            else
                std::transform(waiting.begin(),
                               waiting.begin() + count,
                               static_cast<float*>(output_items[port]),
                               [](cf32 x) { return x.real(); });
            waiting.erase(waiting.begin(), waiting.begin() + count);
        }
        return count == 0 && finished() ? WORK_DONE : count;
    }

private:
    struct output {
        pmt::pmt_t key;
        pmt::pmt_t inner_key;
        std::vector<cf32> fresh{};
        cf32 last{};
        std::deque<cf32> waiting{};
    };

    void take(const fields& message)
    {
        if (!d_event.empty() &&
            (!message.has(key::event) || message.text(key::event) != d_event))
            return;
        size_t count = 0;
        for (output& each : d_outputs) {
            each.fresh.clear();
            if (message.has(each.key))
                gather(message.value(each.key), each.inner_key, each.fresh);
            count = std::max(count, each.fresh.size());
        }
        if (d_outputs[0].waiting.size() + count > max_waiting_samples)
            throw std::invalid_argument("the outputs are not being read");
        for (output& each : d_outputs)
            for (size_t i = 0; i < count; ++i)
                each.waiting.push_back(each.last = i < each.fresh.size() ? each.fresh[i]
                                                                         : each.last);
    }

    std::string d_event;
    bool d_is_complex;
    std::vector<output> d_outputs;
};

} // namespace

field_to_stream::sptr field_to_stream::make(const field_to_stream_settings& settings)
{
    checker("field_to_stream").range("the number of keys", size_of(settings.keys), 1, 8);
    return gnuradio::make_block_sptr<field_to_stream_impl>(settings);
}

} // namespace gr::utra_pl
