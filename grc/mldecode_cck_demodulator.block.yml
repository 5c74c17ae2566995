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
  dtype: enum
  default: auto
  options: [auto, fht, hybrid, majority]
  option_labels: [Auto (exact), FHT (exact), Hybrid, Majority logic]
- id: threshold
  label: Threshold
  dtype: real
  default: 2/3
  hide: ${ 'none' if algorithm == 'hybrid' else 'all' }
- id: reset_tag
  label: New Packet Tag
  dtype: string
  default: packet_len
  hide: part
- id: length_tag
  label: Length Tag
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
  In: carrier-locked CCK chips, one sample each, at any level. Out: bits, one to a byte, not descrambled. For samples from a radio, use the 802.11b Receiver.

  Algorithm: Auto finds the most likely codeword, by a cheap vote where it can prove the vote right. FHT finds the same by the transform alone. Majority logic only votes. Hybrid runs the transform where the tangent of a vote's angle from its axis exceeds Threshold.

  New Packet Tag: a tag with this key marks a packet's first chip. The first symbol of a packet is even and refers to phase 0.

  stats: a dictionary with items, symbols, work_per_item, uncertified and fallback_rate, ten times a second.

  Length Tag: the key of a tagged stream, such as packet_len. Lengths come out rescaled, and items outside packets are dropped. It takes the place of New Packet Tag.

file_format: 1
