# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_ccsds_deframer
label: CCSDS Deframer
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
- id: cadu
  label: Whole CADUs
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: input_type
  label: Input Type
  category: Options
  dtype: enum
  default: float
  options: [float, int8, uint8]
  option_labels: [Float, Signed byte, Unsigned byte]
  hide: ${ 'part' if input_type == 'float' else 'none' }
- id: max_work
  label: Max Work
  category: Options
  dtype: int
  default: '1024'
  options: ['1024', '0']
  option_labels: ['1024', No search]
  hide: part
- id: threads
  label: Threads
  category: Options
  dtype: int
  default: '1'
  options: ['1', '0']
  option_labels: ['1', All cores]
  hide: part
- id: real_time
  label: Keep Real Time
  category: Options
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'none' if real_time else 'part' }

inputs:
- domain: stream
  dtype: ${ 'float' if input_type == 'float' else 'byte' }

outputs:
- {domain: message, id: frames, optional: true}
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: |-
    mldecode.ccsds_deframer(
        % if source == 'name':
        '${link_name}',
        % else:
        ${link},
        % endif
        max_work=${max_work}, threads=${threads}, input_type='${input_type}', cadu=${cadu},
        real_time=${real_time})

documentation: |-
  Recovers the frames of a CCSDS telemetry link. Connect a demodulator's soft bits to the input, and "frames" to a Frame Sink. The Satellite Deframer takes these links and many others.

  The soft bits may have any gain, polarity and DC offset. For QPSK, give I and Q in turn, in any rotation.

  Each PDU is one verified frame, with the bytes that gr-satellites' CCSDS deframer gives. Its metadata has position, corrected (bytes), es_n0 (dB) and rescued.

  Link From: The link is a name, or an expression that gives a mldecode.ccsds_link. Its settings are frame_size, interleave, code, basis, differential, modulation, marker (the sync word), randomizer, reed_solomon and crc.

  Whole CADUs: Choose Yes to get the frames in the form that SatDump reads.

  Max Work: When a frame fails, the search makes up to this many trials for each Reed-Solomon word.

  Threads: The search is shared among this many cores.

  Keep Real Time: Choose Yes behind a live radio. While input backs up, the block then makes no search for frames that fail, and counts these as searches_cut. Leave it at No for a file, which always backs up.

  The port "stats" reports frames, found, plain, rescued, lost and es_n0, among others.

file_format: 1
