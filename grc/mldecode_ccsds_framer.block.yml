# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_ccsds_framer
label: CCSDS Framer
category: '[ML Decode]/Satellite Frames'
flags: [python]

parameters:
- id: source
  label: Link From
  dtype: enum
  default: name
  options: [name, object]
  option_labels: [Name, Expression]
  hide: part
- id: link_name
  label: Link
  dtype: enum
  default: ccsds
  options: [ccsds, meteor-lrpt, meteor-lrpt-oqpsk, goes-lrit, goes-hrit, by70-1, ks-1q, trisat]
  option_labels:
  - CCSDS (the standard link)
  - LRPT (Meteor-M N2)
  - LRPT 72k (Meteor-M N2-2 and later)
  - LRIT (GOES-13 to 15)
  - HRIT (GOES-R)
  - CCSDS (BY70-1)
  - CCSDS (KS-1Q)
  - CCSDS (TRISAT)
  hide: ${ 'none' if source == 'name' else 'all' }
- id: link
  label: Link
  dtype: raw
  default: mldecode.ccsds_link(frame_size=223, interleave=1, code="ccsds", basis="dual", differential=False)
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
    mldecode.ccsds_framer(
        % if source == 'name':
        '${link_name}',
        % else:
        ${link},
        % endif
    )

documentation: |-
  Encodes frames for a CCSDS telemetry link. Connect PDUs of the link's frame size to "frames", and the output to a modulator.

  For QPSK, the bits come out as I and Q in turn. The tag packet_len marks each frame. Nothing comes out while no frame is waiting.

  Link From: The link is a name, or an expression that gives a mldecode.ccsds_link. Its settings are frame_size, interleave, code, basis, differential, modulation, marker (the sync word), randomizer, reed_solomon and crc.

  The port "stats" reports items, frames and dropped_pdus.

file_format: 1
