// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fdd/air/connection.h"

#include <map>
#include <numeric>

namespace gr::utra_pl::fdd {

/// Places in dpch_settings::links. A link's SSDT ID is its place in this list
/// (UMTS XX.07 4.2.3.2.2).
using link_list = std::vector<int>;

inline int place_of(int link, const link_list& links)
{
    return static_cast<int>(std::find(links.begin(), links.end(), link) - links.begin());
}

/// Which of a connection's links are in use, frame by frame.
class active_set
{
public:
    explicit active_set(const connection& link)
        : d_links(link.settings().links), d_offset_chips(link.link().frame_offset_chips)
    {
        link_list first(link.settings().measured_active_set ? 1 : d_links.size());
        std::iota(first.begin(), first.end(), 0);
        d_changes[INT64_MIN] = first;
    }

    /// From the first frame at or after `time` in the serving cell. Cells without a link
    /// are passed over, and the serving cell's always stays.
    void change(chip_time_t time, const std::vector<int>& primary_codes)
    {
        link_list& members = d_changes[time] = { 0 };
        for (const int code : primary_codes)
            for (int link = 1; link < size_of(d_links); ++link)
                if (d_links[link].primary_code == code && !contains(members, link))
                    members.push_back(link);
        if (d_changes.size() > max_changes) {
            d_changes.begin()->second = std::next(d_changes.begin())->second;
            d_changes.erase(std::next(d_changes.begin()));
        }
    }

    /// `slot_time` is that of the downlink slot, in the time of the connection's own
    /// link.
    const link_list& in_slot(slot_index_t slot, chip_time_t slot_time) const
    {
        const chip_time_t frame_start =
            slot_time - d_offset_chips - slot_in_frame(slot) * slot_chips;
        return std::prev(d_changes.upper_bound(frame_start))->second;
    }

private:
    static constexpr size_t max_changes = 256;

    std::vector<radio_link> d_links;
    chip_time_t d_offset_chips;
    std::map<chip_time_t, link_list> d_changes;
};

} // namespace gr::utra_pl::fdd
