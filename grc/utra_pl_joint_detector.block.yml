# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_joint_detector
label: Joint Detector
category: "[UTRA PL]/TDD"

parameters:
- id: cell
  label: Cell
  dtype: raw
  default: "utra_pl.tdd_cell()"
- id: direction
  label: Direction
  dtype: enum
  default: "uplink"
  options: ["uplink", "downlink"]
  option_labels: ["Uplink", "Downlink"]
- id: antennas
  label: Receive antennas
  dtype: int
  default: "1"
  options: ["1", "2"]

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${antennas}

outputs:
- domain: message
  id: received_bursts
  optional: true

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.joint_detector(
        cell=${cell},
        direction=utra_pl.tdd_direction.${direction},
        antennas=${antennas})

documentation: |-
  Receives the dedicated channels and PRACHs of one direction, from packets of a Slot
  Framer. It estimates each channel from its midamble, and detects all the codes of a
  slot jointly.

  received_bursts: one message for every sub-frame, with each channel's symbols, RSCP,
  ISCP and timing.

file_format: 1
