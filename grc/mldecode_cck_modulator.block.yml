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
  dtype: string
  default: packet_len
  hide: part
- id: length_tag
  label: Length Tag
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
  In: bits, one to a byte. Out: 802.11b's CCK chips, of amplitude 1, one sample each.

  8 bits (11 Mb/s) or 4 bits (5.5 Mb/s) make a symbol of 8 chips. The bits are not scrambled.

  New Packet Tag: a tag with this key marks a packet's first bit. The first symbol of a packet is even and refers to phase 0.

  Length Tag: the key of a tagged stream, such as packet_len. Lengths come out rescaled, and items outside packets are dropped. It takes the place of New Packet Tag.

file_format: 1
