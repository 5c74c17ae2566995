# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_wifi_transmitter
label: Wi-Fi Transmitter
category: '[ML Decode]/Wi-Fi'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 20e6
- id: rate
  label: Rate
  dtype: enum
  default: '6'
  options: ['None', '6', '9', '12', '18', '24', '36', '48', '54', '1', '2', '5.5', '11']
  option_labels: [By MCS (n), 6 Mb/s (a/g), 9 Mb/s (a/g), 12 Mb/s (a/g), 18 Mb/s (a/g), 24 Mb/s (a/g),
    36 Mb/s (a/g), 48 Mb/s (a/g), 54 Mb/s (a/g), 1 Mb/s (b), 2 Mb/s (b), 5.5 Mb/s (b), 11 Mb/s (b)]
- id: mcs
  label: MCS
  dtype: int
  default: '0'
  hide: ${ 'none' if rate == 'None' else 'all' }
- id: append_fcs
  label: Append FCS
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: short_guard
  label: Short Guard Interval
  category: Options
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if rate == 'None' else 'all' }
- id: aggregate
  label: Send as A-MPDU
  category: Options
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if rate == 'None' else 'all' }
- id: preamble
  label: Preamble
  category: Options
  dtype: enum
  default: long
  options: [long, short]
  option_labels: [Long, Short]
  hide: ${ 'none' if rate in ('2', '5.5', '11') else 'all' }
- id: gap
  label: Gap (s)
  category: Options
  dtype: real
  default: 50e-6
  hide: part

inputs:
- {domain: message, id: frames}

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ min(max(mcs, 0), 31) // 8 + 1 if rate == 'None' else 1 }
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: |-
    mldecode.wifi_transmitter(
        ${sample_rate}, ${rate},
        % if rate == 'None':
        mcs=${mcs}, short_guard=${short_guard}, aggregate=${aggregate},
        % elif rate in ('2', '5.5', '11'):
        preamble="${preamble}",
        % endif
        append_fcs=${append_fcs}, gap=${gap})

documentation: |-
  Sends frames as 802.11a, b, g or n. Connect PDUs of bytes to "frames", and each output to an antenna or a channel model.

  Each frame becomes a burst with a mean power of 1. The tag packet_len marks its start, and gives its length including the gap. No samples come out while no frame is waiting.

  Rate: For 802.11n, choose "By MCS". MCS 0 to 7 have one output, 8 to 15 have two, 16 to 23 three, and 24 to 31 four. The outputs share the power.

  Append FCS: Choose Yes unless each PDU already ends with its FCS.

  The port "stats" reports items (samples), frames and dropped_pdus.

file_format: 1
