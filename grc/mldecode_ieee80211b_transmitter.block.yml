# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_ieee80211b_transmitter
label: 802.11b Transmitter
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
  default: '11'
  options: ['1', '2', '5.5', '11']
  option_labels: [1 Mb/s, 2 Mb/s, 5.5 Mb/s, 11 Mb/s]
- id: preamble
  label: Preamble
  dtype: enum
  default: long
  options: [long, short]
  option_labels: [Long, Short]
- id: append_fcs
  label: Append FCS
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: gap
  label: Gap (s)
  category: Options
  dtype: real
  default: 50e-6
  hide: part

inputs:
- {domain: message, id: frames}

outputs:
- {domain: stream, dtype: complex}
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: mldecode.ieee80211b_transmitter(${sample_rate}, ${rate}, preamble="${preamble}", append_fcs=${append_fcs}, gap=${gap})

documentation: |-
  Sends frames as 802.11b. Connect PDUs of bytes to "frames", and the output to a radio or a channel model. A frame has 5 to 4,095 bytes, including its FCS.

  Each frame becomes a burst with a mean power of 1. The tag packet_len marks its start, and gives its length including the gap. No samples come out while no frame is waiting.

  Preamble: 1 Mb/s has only the long one.

  Append FCS: Choose Yes unless each PDU already ends with its FCS.

  The port "stats" reports items (samples), frames and dropped_pdus.

file_format: 1
