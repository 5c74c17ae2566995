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
  - A bare marker and frame
  - AX.25 G3RUH (most 9600 Bd satellites)
  - AX.25 (ISS and most 1200 Bd satellites)
  - FX.25
  - AX100 ASM+Golay (1KUNS-PF)
  - AX100 Reed-Solomon (GOMX-3)
  - U482C (GOMX-1)
  - USP (OrbiCraft-Zorkiy)
  - AO-40 FEC (FUNcube)
  - AO-40 FEC short (SMOG-P)
  - GEOSCAN (Geoscan-Edelveis)
  - CCSDS
  - LRPT (Meteor-M N2)
  - LRPT 72k (Meteor-M N2-2 and later)
  - LRPT 80k (Meteor-M N2-2 and later)
  - AHRPT (MetOp)
  - LRIT (GOES-13 to 15)
  - HRIT (GOES-R)
  - BY70-1
  - KS-1Q
  - TRISAT
- id: marker
  label: Marker (hex)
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
  dtype: string
  hide: ${ 'none' if randomizer else 'part' }
- id: framing
  label: Framing
  category: Framing
  dtype: string
  hide: ${ 'none' if framing else 'part' }
- id: marker_bits
  label: Marker Bits
  category: Framing
  dtype: string
  hide: ${ 'none' if marker_bits else 'part' }
- id: marker_mode
  label: Marker Mode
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
  Describes a satellite link that no preset fits. Start from the nearest preset, and fill in only the fields that differ. Then choose "Link Description" in a Satellite Deframer or Framer, and give it this block's ID.

  Type "none" to take a part of the preset away. The manual's page on links explains each field.

  Marker: the sync word, such as 930b51de.
  Header: length, cc11xx, golay, u482c, usp or fx25.
  Frame Size: with the CRC and without parity. With a header or HDLC, it is the most.
  CRC: a name such as crc-16-ccitt, or parameters such as width=16,poly=0x8005.
  Randomiser: ccsds, 131071, pn9, a polynomial such as x^9+x^5+1, or its bytes behind 0x.
  Framing: marker or hdlc.
  Marker Mode: coded, uncoded or interleaved.
  Bit Order: msb or lsb.
  Reed-Solomon: 223 for the (255,223) code, 239 for (255,239), and so on.
  Basis: dual or conventional.
  Convolutional Code: a name such as ccsds, or K and the polynomials, such as 7,79,-109.
  Modulation: bpsk (also for FSK), qpsk, oqpsk or dqpsk.
  Differential: nrzm or nrzi.
  Scrambler: g3ruh, or the polynomial of another self-synchronising one.
  Interleaver: such as block-80x65 or convolutional-36x2048.

file_format: 1
