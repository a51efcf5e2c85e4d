# SPDX-License-Identifier: GPL-3.0-or-later
id: utra_pl_field_to_stream
label: Field to Stream
category: "[UTRA PL]/Messages"

parameters:
- id: keys
  label: Keys
  dtype: raw
  default: "['sir_db']"
- id: event
  label: Event (empty is all)
  dtype: string
  default: ""
- id: type
  label: Type
  dtype: enum
  default: "float"
  options: ["float", "complex"]
  option_labels: ["Float", "Complex"]
  hide: part

inputs:
- domain: message
  id: events

outputs:
- domain: stream
  dtype: ${type}
  multiplicity: ${ len(keys) }

asserts:
- ${ 1 <= len(keys) <= 8 }

templates:
  imports: from gnuradio import utra_pl
  make: |-
    utra_pl.field_to_stream(
        keys=${keys},
        event=${event},
        is_complex=${type == 'complex'})

documentation: |-
  Turns fields of messages into streams, for the stock displays. Each key has an output.
  A vector gives all its values, and bursts.symbols is the key symbols of each entry of
  bursts. A field that is missing repeats its last value.

  events: the messages of any port.

file_format: 1
