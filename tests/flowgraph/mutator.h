// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "base/random.h"
#include <climits>
#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>

namespace gr::utra_pl::test {

/// Damages one place in a message. Most results are still well formed but for that place,
/// and so get past the first checks.
class mutator
{
public:
    explicit mutator(uint64_t seed) : d_random(seed) {}

    bool draws_one_in(int count) { return d_random.below(count) == 0; }

    pmt::pmt_t mutate(const pmt::pmt_t& value)
    {
        if (draws_one_in(12))
            return any_value();
        if (pmt::is_pair(value) && pmt::is_u8vector(pmt::cdr(value)))
            return pmt::cons(mutate(pmt::car(value)),
                             pmt::make_u8vector(d_random.below(700), 255));
        if (pmt::is_pair(value))
            return mutate_entry(value);
        if (pmt::is_vector(value) && pmt::length(value) > 0)
            return pmt::make_vector(1 + d_random.below(9),
                                    mutate(pmt::vector_ref(value, 0)));
        if (pmt::is_bool(value))
            return pmt::from_bool(!pmt::to_bool(value));
        if (pmt::is_integer(value))
            return pmt::from_long(pmt::to_long(value) + any_integer());
        if (pmt::is_real(value))
            return pmt::from_double(pmt::to_double(value) + any_real());
        if (pmt::is_f64vector(value))
            return pmt::make_f64vector(any_length(value), any_real());
        if (pmt::is_c32vector(value))
            return pmt::make_c32vector(any_length(value), static_cast<float>(any_real()));
        return any_value();
    }

private:
    pmt::pmt_t mutate_entry(const pmt::pmt_t& dict)
    {
        const pmt::pmt_t entry =
            pmt::nth(d_random.below(static_cast<int>(pmt::length(dict))), dict);
        return draws_one_in(8)
                   ? pmt::dict_delete(dict, pmt::car(entry))
                   : pmt::dict_add(dict, pmt::car(entry), mutate(pmt::cdr(entry)));
    }

    /// Of any size up to 2^61.
    long any_integer()
    {
        return (d_random.below(2) == 0 ? 1 : -1) *
               (1L << d_random.below(draws_one_in(2) ? 62 : 14));
    }

    double any_real()
    {
        return draws_one_in(4)
                   ? d_random.pick<double>({ NAN, HUGE_VAL, -HUGE_VAL, 1e300, -1e30, 0 })
                   : static_cast<double>(any_integer());
    }

    size_t any_length(const pmt::pmt_t& vector)
    {
        return draws_one_in(2) ? pmt::length(vector) : d_random.below(300);
    }

    pmt::pmt_t any_value()
    {
        return d_random.pick<pmt::pmt_t>(
            { pmt::PMT_NIL,
              pmt::PMT_T,
              pmt::intern("x"),
              pmt::from_long(any_integer()),
              pmt::from_long(LONG_MIN),
              pmt::from_uint64(UINT64_MAX),
              pmt::from_double(any_real()),
              pmt::from_complex(any_real(), 1),
              pmt::cons(pmt::PMT_T, pmt::PMT_T),
              pmt::make_tuple(pmt::PMT_NIL),
              pmt::make_vector(0, pmt::PMT_NIL),
              pmt::make_u8vector(d_random.below(2000), 255) });
    }

    random_source d_random;
};

/// Passes a stream on, damages some of its tags, and adds time tags of its own.
class tag_damager : public gr::sync_block
{
public:
    explicit tag_damager(uint64_t seed)
        : gr::sync_block("tag_damager",
                         io_signature::make(1, 1, sizeof(cf32)),
                         io_signature::make(1, 1, sizeof(cf32))),
          d_damage(seed)
    {
        set_tag_propagation_policy(TPP_DONT);
    }

    int work(int count,
             gr_vector_const_void_star& inputs,
             gr_vector_void_star& outputs) override
    {
        std::memcpy(outputs[0], inputs[0], count * sizeof(cf32));
        std::vector<tag_t> tags;
        get_tags_in_window(tags, 0, 0, count);
        for (const tag_t& each : tags) {
            if (each.key == d_time_key)
                d_time = each.value;
            add_item_tag(0, each.offset, each.key, perhaps_damaged(each.value, 200));
        }
        if (const pmt::pmt_t time = perhaps_damaged(d_time, 400); time != d_time)
            add_item_tag(0, nitems_written(0) + count - 1, d_time_key, time);
        return count;
    }

    int damaged = 0;

private:
    pmt::pmt_t perhaps_damaged(const pmt::pmt_t& value, int one_in)
    {
        if (!d_damage.draws_one_in(one_in))
            return value;
        ++damaged;
        return d_damage.mutate(value);
    }

    mutator d_damage;
    pmt::pmt_t d_time_key = pmt::intern("utra_time");
    pmt::pmt_t d_time =
        pmt::dict_add(pmt::make_dict(), pmt::intern("chip_time"), pmt::from_long(0));
};

} // namespace gr::utra_pl::test
