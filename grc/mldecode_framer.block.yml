id: mldecode_framer
label: Satellite Framer
category: '[ML Decode]/Satellite Frames'
flags: [python]

parameters:
- id: source
  label: Link From
  dtype: enum
  default: name
  options: [name, object]
  option_labels: [Preset, Link Description]
  hide: part
- id: link_name
  label: Link
  dtype: enum
  default: ax25-g3ruh
  options: [ax25-g3ruh, ax25, fx25, ax100-asm, ax100-rs, u482c, usp, ao40, ao40-short, geoscan, ccsds, meteor-lrpt, meteor-lrpt-oqpsk, meteor-lrpt-80k, metop-ahrpt, goes-lrit, goes-hrit, by70-1, ks-1q, trisat]
  option_labels:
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
  hide: ${ 'none' if source == 'name' else 'all' }
- id: link
  label: Link
  dtype: raw
  default: mldecode.link("geoscan", frame_size=74)
  hide: ${ 'none' if source == 'object' else 'all' }

inputs:
- {domain: message, id: frames}

outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: |-
    mldecode.framer(
        % if source == 'name':
        '${link_name}',
        % else:
        ${link},
        % endif
    )

documentation: |-
  Turns frames into a satellite link's channel bits. Connect PDUs of bytes to "frames", and the output to a modulator.

  The bits come one to a byte, and for QPSK as I and Q in turn. Each frame gets the link's preamble and CRC, and the tag packet_len. With no frame waiting, nothing comes out.

  The port "stats" has items, frames and dropped_pdus, which counts the PDUs of a size that the link cannot carry.

  Link From: a preset, or the ID of a Link Description block for a satellite that no preset fits.

file_format: 1
