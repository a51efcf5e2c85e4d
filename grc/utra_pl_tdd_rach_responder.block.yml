# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_tdd_rach_responder
label: TDD RACH Responder
category: "[UTRA PL]/TDD/Node B"

parameters:
- id: cell
  label: Cell
  dtype: raw
  default: "utra_pl.tdd_cell()"

inputs:
- domain: message
  id: arrivals
- domain: message
  id: messages
  optional: true

outputs:
- domain: message
  id: answers
  optional: true
- domain: message
  id: events
  optional: true

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.tdd_rach_responder(
        cell=${cell})

documentation: |-
  Answers signatures on the FPACHs, and messages with grants.

  arrivals: from the SYNC-UL Detector. messages: from the TDD RACH Receiver; needed if
  the cell has a FACH. answers: for the TDD Downlink Transmitter and the TDD Node B
  DPCH. events: fpach_sent.

file_format: 1
