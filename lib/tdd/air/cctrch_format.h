// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "coding/multiplexing.h"
#include "tdd/air/frame_mapping.h"
#include "tdd/air/modulation.h"

namespace gr::utra_pl::tdd {

/// For TPC, "up" and "down"; for SS also "hold". To SS, "up" means "send earlier".
enum class command { down, hold, up };

/// The log-likelihood of each command, by its number.
using command_likelihoods = std::array<double, 3>;

/// The control fields of one sub-frame. Commands go by slot, and then by time.
template <typename Command>
struct control_fields {
    std::vector<Command> tpc;
    std::vector<Command> ss;
};

/// The bursts of a CCTrCH. The first code of each slot has its commands, and that of the
/// first slot the TFCI (TS 25.221 5A.2.2.1 to 5A.2.2.3). Unconfirmed:
///
///     data | TFCI | midamble | SS | TPC | TFCI | data
class cctrch_format
{
public:
    /// A frame as it is being received.
    struct soft_frame {
        soft_vector data;
        std::array<float, 16> tfci{};
    };

    explicit cctrch_format(tdd_cctrch cctrch);

    const tdd_cctrch& cctrch() const { return d_cctrch; }
    int frame_bits() const { return d_mapping.frame_bits(); }

    /// N: the TPC symbols in a sub-frame, and also the SS symbols.
    int command_count() const;

    /// The bursts of one of a frame's two sub-frames, without their power and timing.
    std::vector<burst> build(const soft_vector& frame,
                             int tfci,
                             int half,
                             const control_fields<command>& fields) const;

    /// Adds the burst of the CCTrCH's slot number `index` to the frame, and appends its
    /// commands. Without a burst they are all equally likely.
    void read(const received_burst* received,
              int index,
              int half,
              soft_frame& frame,
              control_fields<command_likelihoods>& fields) const;

    /// The most likely of the values 0..count-1.
    static int decode_tfci(const soft_frame& frame, int count);

private:
    /// Places are those of symbols in the burst.
    struct control_places {
        std::vector<int> tfci;
        std::vector<int> ss;
        std::vector<int> tpc;
    };

    std::vector<control_places> find_control_places() const;
    std::vector<frame_mapping::slot_layout> layouts() const;
    cf32 symbol_for(command value) const;
    int tfci_bit(int half, int symbol, int bit) const;

    tdd_cctrch d_cctrch;
    int d_symbol_bits;
    std::vector<control_places> d_control; ///< by slot
    frame_mapping d_mapping;
};

} // namespace gr::utra_pl::tdd
