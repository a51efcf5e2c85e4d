# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_aich_detector
label: AICH Detector
category: "[UTRA PL]/FDD/UE"

parameters:
- id: primary_code
  label: Primary code (or None)
  dtype: raw
  default: "None"
- id: channel_code
  label: Channel code
  dtype: int
  default: "2"
- id: pfa
  label: False-alarm probability
  dtype: real
  default: "1e-3"
- id: tx_diversity
  label: STTD (True, False or None)
  dtype: raw
  default: "None"
  hide: part

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: message
  id: indicators
  optional: true
- domain: message
  id: events
  optional: true

asserts:
- ${ 2 <= channel_code <= 255 }
- ${ 1e-12 <= pfa <= 0.1 }

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.aich_detector(
        primary_code=${primary_code},
        channel_code=${channel_code},
        pfa=${pfa},
        tx_diversity=${tx_diversity})
  callbacks:
  - set_pfa(${pfa})

documentation: |-
  Detects acquisition indicators in the output of a Cell Search, cut by a Slot Framer.
  None follows the serving cell.

  indicators: one message for every access slot. events: acquisition_indicator.

file_format: 1
