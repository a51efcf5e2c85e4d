# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_tdd_rach_receiver
label: TDD RACH Receiver
category: "[UTRA PL]/TDD/Node B"

parameters:
- id: cell
  label: Cell
  dtype: raw
  default: "utra_pl.tdd_cell()"

inputs:
- domain: message
  id: received_bursts

outputs:
- domain: message
  id: messages
  optional: true
- domain: message
  id: pdus
  optional: true
- domain: message
  id: events
  optional: true

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.tdd_rach_receiver(
        cell=${cell})

documentation: |-
  Decodes the messages on a cell's PRACHs.

  received_bursts: from the Joint Detector. messages: for the TDD RACH Responder. pdus:
  the messages with a good CRC. events: rach_message.

file_format: 1
