# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_fpach_detector
label: FPACH Detector
category: "[UTRA PL]/TDD/UE"

parameters:
- id: cell
  label: Cell
  dtype: raw
  default: "utra_pl.tdd_cell()"

inputs:
- domain: stream
  dtype: complex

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
    utra_pl.fpach_detector(
        cell=${cell})

documentation: |-
  Decodes a cell's FPACHs and grants, and measures its beacon, in the output of a DwPTS
  Search cut by a Slot Framer.

  answers: one message for every sub-frame. events: fpach, for any UE.

file_format: 1
