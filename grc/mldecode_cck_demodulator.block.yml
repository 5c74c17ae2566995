# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_cck_demodulator
label: CCK Demodulator
category: '[ML Decode]/Wi-Fi'
flags: [python]

parameters:
- id: rate
  label: Rate
  dtype: enum
  default: '11'
  options: ['11', '5.5']
  option_labels: [11 Mb/s, 5.5 Mb/s]
- id: algorithm
  label: Algorithm
  category: Options
  dtype: enum
  default: auto
  options: [auto, fht, hybrid, majority]
  option_labels: [Automatic (exact), FHT (exact), Hybrid, Majority logic]
  hide: ${ 'part' if algorithm == 'auto' else 'none' }
- id: threshold
  label: Threshold
  category: Options
  dtype: real
  default: 2/3
  hide: ${ 'none' if algorithm == 'hybrid' else 'all' }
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
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: mldecode.cck_demodulator(${rate}, "${algorithm}", threshold=${threshold}, reset_tag=${reset_tag},
    length_tag=${length_tag})
  callbacks:
  - set_threshold(${threshold})

documentation: |-
  Decodes the complementary code keying (CCK) of 802.11b. Connect carrier-locked chips to the input, at one sample each and at any level. The output is bits, one to a byte and still scrambled. For samples from a radio, use the Wi-Fi Receiver instead.

  Algorithm: Automatic finds the most likely codeword, and uses a cheap majority vote wherever it can prove the vote right. FHT finds the same codeword by the fast Hadamard transform alone. Majority logic only votes. Hybrid runs the transform where the tangent of a vote's angle from its axis exceeds Threshold.

  New Packet Tag: At this tag the phase reference returns to 0, and the next symbol counts as even.

  Length Tag: For a tagged stream, type its key, such as packet_len. Lengths come out rescaled, and items outside packets are dropped.

  The port "stats" reports items, symbols, work_per_item, uncertified and fallback_rate.

file_format: 1
