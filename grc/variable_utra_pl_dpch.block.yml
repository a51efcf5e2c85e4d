# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_utra_pl_dpch
label: DPCH Connection
category: "[UTRA PL]/FDD"
flags: [show_id]

parameters:
- id: version
  label: Standard
  dtype: raw
  default: "utra_pl.standard_version.release_99"
  options: ["utra_pl.standard_version.release_99", "utra_pl.standard_version.draft_2000", "utra_pl.standard_version.draft_1999"]
  option_labels: ["Release 99", "Draft of 2000", "Report of 1999"]
- id: links
  label: Active set
  dtype: raw
  default: "[utra_pl.radio_link(primary_code=0)]"
- id: random_traffic
  label: Random traffic (0..1)
  dtype: real
  default: "0"
- id: gap_patterns
  label: Gap patterns
  dtype: raw
  default: "[]"
  hide: part
- id: start_chip_time
  label: Start (chips, or None)
  dtype: raw
  default: "None"
  hide: part
- id: extra_delay_slots
  label: Extra loop delay (slots)
  dtype: int
  default: "0"
  hide: part
- id: host_delay_slots
  label: Host delay (slots)
  dtype: int
  default: "0"
  hide: part
- id: scrambling_code
  label: Scrambling code
  dtype: int
  default: "0"
  category: Uplink
  hide: part
- id: ul_slot_format
  label: Slot format
  dtype: int
  default: "0"
  category: Uplink
  hide: part
- id: window_chips
  label: Window (chips)
  dtype: int
  default: "256"
  category: Uplink
  hide: part
- id: algorithm
  label: Algorithm
  dtype: int
  default: "1"
  options: ["1", "2"]
  category: Uplink
  hide: part
- id: ul_step_db
  label: Step (dB)
  dtype: real
  default: "1"
  category: Uplink
  hide: part
- id: max_power_dbm
  label: Maximum power (dBm)
  dtype: real
  default: "24"
  category: Uplink
  hide: part
- id: dl_slot_format
  label: Slot format
  dtype: int
  default: "11"
  category: Downlink
  hide: part
- id: tpc_offset_db
  label: TPC offset PO2 (dB)
  dtype: real
  default: "0"
  category: Downlink
  hide: part
- id: dpc_mode
  label: DPC mode
  dtype: int
  default: "0"
  options: ["0", "1"]
  category: Downlink
  hide: part
- id: dl_step_db
  label: Step (dB)
  dtype: real
  default: "1"
  category: Downlink
  hide: part
- id: balance_reference_db
  label: Balancing reference (dB, or None)
  dtype: raw
  default: "None"
  category: Downlink
  hide: part
- id: tx_diversity
  label: Mode
  dtype: raw
  default: "utra_pl.tx_diversity.none"
  options: ["utra_pl.tx_diversity.none", "utra_pl.tx_diversity.sttd", "utra_pl.tx_diversity.mode1", "utra_pl.tx_diversity.mode2", "utra_pl.tx_diversity.fb_mode1", "utra_pl.tx_diversity.fb_mode2", "utra_pl.tx_diversity.fb_mode3"]
  option_labels: ["None", "STTD", "Closed loop 1", "Closed loop 2", "FB mode 1 (1999)", "FB mode 2 (1999)", "FB mode 3 (1999)"]
  category: Diversity
  hide: part
- id: weight_delay_slots
  label: Weights act in slot
  dtype: int
  default: "1"
  options: ["1", "2"]
  option_labels: ["j + 1", "j + 2"]
  category: Diversity
  hide: part
- id: verification
  label: Verification
  dtype: raw
  default: "None"
  options: ["None", "utra_pl.verification.off", "utra_pl.verification.two_hypothesis", "utra_pl.verification.four_hypothesis"]
  option_labels: ["Where possible", "Off", "Two hypotheses", "Four hypotheses"]
  category: Diversity
  hide: part
- id: prior
  label: Prior
  dtype: real
  default: "0.96"
  category: Diversity
  hide: part
- id: ssdt
  label: Signalling
  dtype: raw
  default: "utra_pl.ssdt_signalling.off"
  options: ["utra_pl.ssdt_signalling.off", "utra_pl.ssdt_signalling.fbi", "utra_pl.ssdt_signalling.tpc_case1", "utra_pl.ssdt_signalling.tpc_case2"]
  option_labels: ["Off", "FBI S field", "TPC, case 1 (1999)", "TPC, case 2 (1999)"]
  category: SSDT
  hide: part
- id: code_set
  label: Code set
  dtype: raw
  default: "utra_pl.ssdt_code_set.medium_codes"
  options: ["utra_pl.ssdt_code_set.long_codes", "utra_pl.ssdt_code_set.medium_codes", "utra_pl.ssdt_code_set.short_codes"]
  option_labels: ["Long", "Medium", "Short"]
  category: SSDT
  hide: part
- id: s_bits
  label: S field bits
  dtype: int
  default: "1"
  options: ["1", "2"]
  category: SSDT
  hide: part
- id: id_bits
  label: ID bits (1999)
  dtype: int
  default: "8"
  options: ["4", "8"]
  category: SSDT
  hide: part
- id: quality_threshold_db
  label: Quality threshold (dB)
  dtype: real
  default: "0"
  category: SSDT
  hide: part
- id: measured_active_set
  label: Measured active set
  dtype: bool
  default: "False"
  options: ["False", "True"]
  hide: part
  option_labels: ["No", "Yes"]

asserts:
- ${ 0 <= random_traffic <= 1 }
- ${ 0 <= extra_delay_slots <= 60 }
- ${ 0 <= scrambling_code <= 16777215 }
- ${ 0 <= ul_slot_format <= 5 }
- ${ 1 <= window_chips <= 1024 }
- ${ 0 <= dl_slot_format <= 16 }
- ${ 0 <= tpc_offset_db <= 6 }
- ${ 0.5 <= prior <= 0.9999 }
- ${ -20 <= quality_threshold_db <= 40 }

value: >-
  ${ utra_pl.dpch_settings(version=version, links=links, gap_patterns=gap_patterns,
  start_chip_time=start_chip_time, extra_delay_slots=extra_delay_slots,
  host_delay_slots=host_delay_slots, measured_active_set=measured_active_set,
  uplink=utra_pl.uplink_dpch_settings(scrambling_code=scrambling_code,
  slot_format=ul_slot_format, window_chips=window_chips, random_traffic=random_traffic),
  downlink=utra_pl.downlink_dpch_settings(slot_format=dl_slot_format,
  tpc_offset_db=tpc_offset_db, random_traffic=random_traffic),
  uplink_power=utra_pl.uplink_power_settings(algorithm=algorithm, step_db=ul_step_db,
  max_power_dbm=max_power_dbm),
  downlink_power=utra_pl.downlink_power_settings(dpc_mode=dpc_mode, step_db=dl_step_db,
  balance_reference_db=balance_reference_db),
  diversity=utra_pl.diversity_settings(mode=tx_diversity,
  delay_slots=weight_delay_slots, test=verification, prior=prior),
  ssdt=utra_pl.ssdt_settings(signalling=ssdt, code_set=code_set, s_bits=s_bits,
  id_bits=id_bits, quality_threshold_db=quality_threshold_db)) }

templates:
  imports: from gnuradio import utra_pl
  var_make: |-
    self.${id} = ${id} = utra_pl.dpch_settings(
        version=${version},
        links=${links},
        gap_patterns=${gap_patterns},
        start_chip_time=${start_chip_time},
        extra_delay_slots=${extra_delay_slots},
        host_delay_slots=${host_delay_slots},
        measured_active_set=${measured_active_set},
        uplink=utra_pl.uplink_dpch_settings(
            scrambling_code=${scrambling_code},
            slot_format=${ul_slot_format},
            window_chips=${window_chips},
            random_traffic=${random_traffic}),
        downlink=utra_pl.downlink_dpch_settings(
            slot_format=${dl_slot_format},
            tpc_offset_db=${tpc_offset_db},
            random_traffic=${random_traffic}),
        uplink_power=utra_pl.uplink_power_settings(
            algorithm=${algorithm},
            step_db=${ul_step_db},
            max_power_dbm=${max_power_dbm}),
        downlink_power=utra_pl.downlink_power_settings(
            dpc_mode=${dpc_mode},
            step_db=${dl_step_db},
            balance_reference_db=${balance_reference_db}),
        diversity=utra_pl.diversity_settings(
            mode=${tx_diversity},
            delay_slots=${weight_delay_slots},
            test=${verification},
            prior=${prior}),
        ssdt=utra_pl.ssdt_settings(
            signalling=${ssdt},
            code_set=${code_set},
            s_bits=${s_bits},
            id_bits=${id_bits},
            quality_threshold_db=${quality_threshold_db}))

documentation: |-
  The settings of a dedicated connection. Give its id to both stations, or to each of
  their blocks.

  It offers the common settings. For all of them, put utra_pl.dpch_settings(...) in a
  Variable.

file_format: 1
