# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_radio_input
label: Radio Input
category: "[UTRA PL]/Radios"

parameters:
- id: radio_rate_hz
  label: Radio's rate (Hz)
  dtype: real
  default: "7.68e6"
- id: station_rate_hz
  label: Station's rate (Hz)
  dtype: real
  default: "7.68e6"
- id: antennas
  label: Antennas
  dtype: int
  default: "1"
  options: ["1", "2"]
- id: full_scale_dbm
  label: Full scale (dBm)
  dtype: real
  default: "0"
- id: start_delay_s
  label: Start delay (s)
  dtype: real
  default: "0.3"
  hide: part
- id: lead_s
  label: Lead (s)
  dtype: real
  default: "0.003"
  hide: part

inputs:
- domain: stream
  dtype: complex
  multiplicity: ${antennas}

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${antennas}
- domain: message
  id: clock
  optional: true

asserts:
- ${ 0.7 <= radio_rate_hz / station_rate_hz <= 64 }

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.radio_input(
        radio_rate_hz=${radio_rate_hz},
        station_rate_hz=${station_rate_hz},
        antennas=${antennas},
        full_scale_dbm=${full_scale_dbm},
        start_delay_s=${start_delay_s},
        lead_s=${lead_s})

documentation: |-
  Puts the stream of a UHD source on a station's clock and scale. Zeros take the place
  of what an overflow has lost, as the tags rx_time show. The station's rate is twice
  the chip rate, over the slowdown.

  clock: for the Radio Output, and for a station whose loop is on a radio.

file_format: 1
