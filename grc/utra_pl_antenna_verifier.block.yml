# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_antenna_verifier
label: Antenna Verifier
category: "[UTRA PL]/Transmit Diversity"

parameters:
- id: dpch
  label: Connection
  dtype: raw
  default: "utra_pl.dpch_settings(uplink=utra_pl.uplink_dpch_settings(slot_format=2), diversity=utra_pl.diversity_settings(mode=utra_pl.tx_diversity.mode1))"

inputs:
- domain: message
  id: pilots

outputs:
- domain: message
  id: weights
  optional: true

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.antenna_verifier(
        dpch=${dpch})

documentation: |-
  Tests on the dedicated pilots which weights a Node B has used (TS 25.214 annex A.1).
  The Downlink DPCH Receiver has the same tests built in; use this block to compare
  another test or prior.

  pilots: as from that receiver. weights: the verdict for each slot.

file_format: 1
