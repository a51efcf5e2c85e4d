# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_weight_selector
label: Weight Selector
category: "[UTRA PL]/Transmit Diversity"

parameters:
- id: dpch
  label: Connection
  dtype: raw
  default: "utra_pl.dpch_settings(uplink=utra_pl.uplink_dpch_settings(slot_format=2), diversity=utra_pl.diversity_settings(mode=utra_pl.tx_diversity.mode1))"

inputs:
- domain: message
  id: channel

outputs:
- domain: message
  id: feedback
  optional: true

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.weight_selector(
        dpch=${dpch})

documentation: |-
  Chooses the feedback bit of a closed-loop mode from the two antennas' channels. The
  Downlink DPCH Receiver has the same rule built in; use this block to try another mode
  on its channels, or on your own.

  channel: as from that receiver. feedback: each slot's bit, and the weights that it
  asks for.

file_format: 1
