# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_cck_modulator
label: CCK Modulator
category: '[ML Decode]/Wi-Fi'
flags: [python]

parameters:
- id: rate
  label: Rate
  dtype: enum
  default: '11'
  options: ['11', '5.5']
  option_labels: [11 Mb/s, 5.5 Mb/s]
- id: reset_tag
  label: New Packet Tag
  category: Options
  dtype: string
  default: packet_len
  hide: part
- id: length_tag
  label: Length Tag
  category: Options
  dtype: string
  default: ''
  hide: ${ 'none' if length_tag else 'part' }

inputs:
- {domain: stream, dtype: byte}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: mldecode.cck_modulator(${rate}, reset_tag=${reset_tag},
    length_tag=${length_tag})

documentation: |-
  Makes the complementary code keying (CCK) of 802.11b. Connect bits to the input, one to a byte. The output is complex chips of amplitude 1, at one sample each. For whole frames, use the Wi-Fi Transmitter instead.

  Rate: Each symbol of 8 chips carries 8 bits at 11 Mb/s, or 4 bits at 5.5 Mb/s. The block does not scramble them.

  New Packet Tag: At this tag the phase reference returns to 0, and the next symbol counts as even.

  Length Tag: For a tagged stream, type its key, such as packet_len. Lengths come out rescaled, and items outside packets are dropped.

file_format: 1
