# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_link
label: Link Description
category: '[ML Decode]/Satellite Frames'
flags: [show_id, python]

parameters:
- id: name
  label: Start From
  dtype: enum
  default: custom
  options: [custom, ax25-g3ruh, ax25, fx25, ax100-asm, ax100-rs, u482c, usp, ao40, ao40-short, geoscan, ccsds, meteor-lrpt, meteor-lrpt-oqpsk, meteor-lrpt-80k, metop-ahrpt, goes-lrit, goes-hrit, by70-1, ks-1q, trisat]
  option_labels:
  - A bare sync word and frame
  - AX.25 G3RUH (AALTO-1, GRBAlpha)
  - AX.25 (AO-27, NO-84)
  - FX.25 (as Dire Wolf sends it)
  - AX100 ASM+Golay (1KUNS-PF, LEDSAT)
  - AX100 Reed-Solomon (GOMX-3, TW-1A)
  - U482C (GOMX-1, AISAT)
  - USP (OrbiCraft-Zorkiy, CubeSX-HSE)
  - AO-40 FEC (AO-73, QO-100)
  - AO-40 FEC short (SMOG-P, ATL-1)
  - GEOSCAN (Geoscan-Edelveis)
  - CCSDS (the standard link)
  - LRPT (Meteor-M N2)
  - LRPT 72k (Meteor-M N2-2 and later)
  - LRPT 80k (Meteor-M N2-2 and later)
  - AHRPT (MetOp)
  - LRIT (GOES-13 to 15)
  - HRIT (GOES-R)
  - CCSDS (BY70-1)
  - CCSDS (KS-1Q)
  - CCSDS (TRISAT)
- id: marker
  label: Sync Word (hex)
  dtype: string
  hide: ${ 'none' if marker else 'part' }
- id: header
  label: Header
  dtype: string
  hide: ${ 'none' if header else 'part' }
- id: frame_size
  label: Frame Size (bytes)
  dtype: string
  hide: ${ 'none' if frame_size else 'part' }
- id: crc
  label: CRC
  dtype: string
  hide: ${ 'none' if crc else 'part' }
- id: randomizer
  label: Randomiser
  category: Framing
  dtype: string
  hide: ${ 'none' if randomizer else 'part' }
- id: framing
  label: Framing
  category: Framing
  dtype: string
  hide: ${ 'none' if framing else 'part' }
- id: marker_bits
  label: Sync Word Bits
  category: Framing
  dtype: string
  hide: ${ 'none' if marker_bits else 'part' }
- id: marker_mode
  label: Sync Word Mode
  category: Framing
  dtype: string
  hide: ${ 'none' if marker_mode else 'part' }
- id: length_offset
  label: Length Offset
  category: Framing
  dtype: string
  hide: ${ 'none' if length_offset else 'part' }
- id: keep_crc
  label: Keep CRC
  category: Framing
  dtype: string
  options: ['', 'true', 'false']
  option_labels: [As the preset, 'Yes', 'No']
  hide: ${ 'none' if keep_crc else 'part' }
- id: bit_order
  label: Bit Order
  category: Framing
  dtype: string
  hide: ${ 'none' if bit_order else 'part' }
- id: randomizer_start
  label: Randomiser Start (hex)
  category: Framing
  dtype: string
  hide: ${ 'none' if randomizer_start else 'part' }
- id: reed_solomon
  label: Reed-Solomon
  category: Coding
  dtype: string
  hide: ${ 'none' if reed_solomon else 'part' }
- id: interleave
  label: Interleave Depth
  category: Coding
  dtype: string
  hide: ${ 'none' if interleave else 'part' }
- id: basis
  label: Basis
  category: Coding
  dtype: string
  hide: ${ 'none' if basis else 'part' }
- id: rs_field
  label: Field Polynomial
  category: Coding
  dtype: string
  hide: ${ 'none' if rs_field else 'part' }
- id: rs_first_root
  label: First Root
  category: Coding
  dtype: string
  hide: ${ 'none' if rs_first_root else 'part' }
- id: code
  label: Convolutional Code
  category: Coding
  dtype: string
  hide: ${ 'none' if code else 'part' }
- id: tail_bits
  label: Tail Bits
  category: Coding
  dtype: string
  hide: ${ 'none' if tail_bits else 'part' }
- id: code_order
  label: Code Bit Order
  category: Coding
  dtype: string
  hide: ${ 'none' if code_order else 'part' }
- id: modulation
  label: Modulation
  category: Channel
  dtype: string
  hide: ${ 'none' if modulation else 'part' }
- id: differential
  label: Differential
  category: Channel
  dtype: string
  hide: ${ 'none' if differential else 'part' }
- id: scrambler
  label: Scrambler
  category: Channel
  dtype: string
  hide: ${ 'none' if scrambler else 'part' }
- id: interleaver
  label: Interleaver
  category: Channel
  dtype: string
  hide: ${ 'none' if interleaver else 'part' }
- id: interleaver_marker
  label: Interleaver Marker (hex)
  category: Channel
  dtype: string
  hide: ${ 'none' if interleaver_marker else 'part' }
- id: interleaver_period
  label: Interleaver Period
  category: Channel
  dtype: string
  hide: ${ 'none' if interleaver_period else 'part' }
- id: preamble
  label: Preamble (bits)
  category: Channel
  dtype: string
  hide: ${ 'none' if preamble else 'part' }
- id: spacing
  label: Spacing (bits)
  category: Channel
  dtype: string
  hide: ${ 'none' if spacing else 'part' }

value: >-
  ${ mldecode._companion.variable_value("""mldecode.link(str(name), **dict(filter(
  lambda setting: setting[1], dict(marker=marker, header=header, frame_size=frame_size, crc=crc,
  randomizer=randomizer, framing=framing, marker_bits=marker_bits, marker_mode=marker_mode,
  length_offset=length_offset, keep_crc=keep_crc, bit_order=bit_order,
  randomizer_start=randomizer_start, reed_solomon=reed_solomon, interleave=interleave,
  basis=basis, rs_field=rs_field, rs_first_root=rs_first_root, code=code, tail_bits=tail_bits,
  code_order=code_order, modulation=modulation, differential=differential, scrambler=scrambler,
  interleaver=interleaver, interleaver_marker=interleaver_marker,
  interleaver_period=interleaver_period, preamble=preamble, spacing=spacing).items())))""",
  locals()) }

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  var_make: |-
    self.${id} = ${id} = mldecode.link('${name}'\
    ${', marker=' + str(marker) if marker() else ''}\
    ${', header=' + str(header) if header() else ''}\
    ${', frame_size=' + str(frame_size) if frame_size() else ''}\
    ${', crc=' + str(crc) if crc() else ''}\
    ${', randomizer=' + str(randomizer) if randomizer() else ''}\
    ${', framing=' + str(framing) if framing() else ''}\
    ${', marker_bits=' + str(marker_bits) if marker_bits() else ''}\
    ${', marker_mode=' + str(marker_mode) if marker_mode() else ''}\
    ${', length_offset=' + str(length_offset) if length_offset() else ''}\
    ${', keep_crc=' + str(keep_crc) if keep_crc() else ''}\
    ${', bit_order=' + str(bit_order) if bit_order() else ''}\
    ${', randomizer_start=' + str(randomizer_start) if randomizer_start() else ''}\
    ${', reed_solomon=' + str(reed_solomon) if reed_solomon() else ''}\
    ${', interleave=' + str(interleave) if interleave() else ''}\
    ${', basis=' + str(basis) if basis() else ''}\
    ${', rs_field=' + str(rs_field) if rs_field() else ''}\
    ${', rs_first_root=' + str(rs_first_root) if rs_first_root() else ''}\
    ${', code=' + str(code) if code() else ''}\
    ${', tail_bits=' + str(tail_bits) if tail_bits() else ''}\
    ${', code_order=' + str(code_order) if code_order() else ''}\
    ${', modulation=' + str(modulation) if modulation() else ''}\
    ${', differential=' + str(differential) if differential() else ''}\
    ${', scrambler=' + str(scrambler) if scrambler() else ''}\
    ${', interleaver=' + str(interleaver) if interleaver() else ''}\
    ${', interleaver_marker=' + str(interleaver_marker) if interleaver_marker() else ''}\
    ${', interleaver_period=' + str(interleaver_period) if interleaver_period() else ''}\
    ${', preamble=' + str(preamble) if preamble() else ''}\
    ${', spacing=' + str(spacing) if spacing() else ''}\
    )

documentation: |-
  Describes a satellite link that no preset fits. Give its ID to a Satellite Deframer or Framer, after setting Link From to "Link Description" there.

  Start from the nearest preset, and fill in only the fields that differ. Type "none" to remove a part of the preset. The manual's page on links explains each field.

  Sync Word: Type it in hexadecimal, such as 930b51de.

  Header: This is length, cc11xx, golay, u482c, usp or fx25.

  Frame Size: Count the CRC, but not the parity. With a header or HDLC, this is the largest size.

  CRC: Type a name such as crc-16-ccitt, or parameters such as width=16,poly=0x8005.

  Randomiser: This is ccsds, 131071, pn9, a polynomial such as x^9+x^5+1, or 0x followed by its bytes.

  Framing: This is marker, for a sync word, or hdlc.

  Sync Word Mode: This is coded, uncoded or interleaved.

  Bit Order: This is msb or lsb.

  Reed-Solomon: Type 223 for the (255,223) code, 239 for (255,239), and so on.

  Basis: This is dual or conventional.

  Convolutional Code: Type a name such as ccsds, or K and the polynomials, such as 7,79,-109.

  Modulation: This is bpsk, which also serves for FSK, or qpsk, oqpsk or dqpsk.

  Differential: This is nrzm or nrzi.

  Scrambler: Type g3ruh, or the polynomial of another self-synchronising scrambler.

  Interleaver: Type its kind and size, such as block-80x65 or convolutional-36x2048.

file_format: 1
