# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_tdd_uplink_transmitter
label: TDD Uplink Transmitter
category: "[UTRA PL]/TDD/UE"

parameters:
- id: cell
  label: Cell
  dtype: raw
  default: "utra_pl.tdd_cell()"
- id: loop_mode
  label: Loop
  dtype: enum
  default: "lock_step"
  options: ["lock_step", "live", "radio"]
  option_labels: ["Lock-step", "Live", "On a radio"]

inputs:
- domain: message
  id: sync
- domain: message
  id: commands
  optional: true
- domain: message
  id: bursts
  optional: true
- domain: message
  id: clock
  optional: true
  hide: ${ loop_mode != 'radio' }

outputs:
- domain: stream
  dtype: complex
- domain: message
  id: slots
  optional: true

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.tdd_uplink_transmitter(
        cell=${cell},
        loop=utra_pl.loop_mode.${loop_mode})

documentation: |-
  Sends a UE's signatures, messages and dedicated bursts at 2.56 Msps. Without a table
  of the standard's SYNC-UL codes a substitute is used, which does not work with real
  equipment.

  sync: from the DwPTS Search. commands: from the TDD RACH Controller. bursts: from the
  TDD UE DPCH; needed if the cell has connections. slots: burst_sent.

  clock: on a radio, from the USRP Radio or the Radio Input.

file_format: 1
