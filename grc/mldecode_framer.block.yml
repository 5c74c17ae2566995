# SPDX-License-Identifier: GPL-3.0-or-later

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
  Encodes frames as a satellite would send them. Connect PDUs of bytes to "frames", and the output to a modulator.

  Each frame gets the link's preamble and CRC, and the tag packet_len. For QPSK, the bits come out as I and Q in turn. Nothing comes out while no frame is waiting.

  Link: Each preset names some of the satellites that use it. If none fits, set Link From to "Link Description" and type the ID of such a block.

  The port "stats" reports items, frames and dropped_pdus.

file_format: 1
