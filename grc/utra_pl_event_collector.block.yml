# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_event_collector
label: Event Collector
category: "[UTRA PL]/Messages"

parameters:
- id: max_waiting
  label: Most waiting (0 is no limit)
  dtype: int
  default: "0"

inputs:
- domain: message
  id: events

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.event_collector(
        max_waiting=${max_waiting})

documentation: |-
  Keeps messages until Python code calls take(), which returns them as dictionaries.

  events: the messages of any port.

file_format: 1
