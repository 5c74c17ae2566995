# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_deframer
label: Satellite Deframer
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
- id: input_type
  label: Input Type
  category: Options
  dtype: enum
  default: float
  options: [float, int8, uint8]
  option_labels: [Float, Signed byte, Unsigned byte]
  hide: ${ 'part' if input_type == 'float' else 'none' }
- id: symbol_rate
  label: Symbol Rate
  category: Options
  dtype: real
  default: '0'
  options: ['0']
  option_labels: [Automatic]
  hide: ${ 'none' if symbol_rate else 'part' }
- id: keep_failed
  label: Keep Failed Frames
  category: Options
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'none' if keep_failed else 'part' }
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
    mldecode.deframer(
        % if source == 'name':
        '${link_name}',
        % else:
        ${link},
        % endif
        max_work=${max_work}, threads=${threads}, keep_failed=${keep_failed},
        input_type='${input_type}', symbol_rate=${symbol_rate},
        real_time=${real_time})

documentation: |-
  Recovers a satellite's frames from soft bits. Connect a demodulator to the input, and "frames" to a Frame Sink or to one of gr-satellites' telemetry parsers. It takes the place of gr-satellites' deframer, and gives the same bytes.

  The soft bits may have any gain, polarity and DC offset. For QPSK, give I and Q in turn. Each PDU's metadata has position, corrected (bytes), esn0 (dB), rescued and verified.

  Link: Each preset names some of the satellites that use it. If none fits, set Link From to "Link Description" and type the ID of such a block. Most satellites at 9,600 baud use AX.25 G3RUH, and most at 1,200 baud use plain AX.25.

  Symbol Rate: This is needed only to give frames their times. Leave it at Automatic after the Satellite Demodulator, and type the baud rate after any other.

  Keep Failed Frames: Frames that fail their check come out too, with verified set to false.

  Max Work: When a frame fails, the search makes up to this many trials for each word.

  Threads: On a CCSDS link, the search is shared among this many cores.

  Keep Real Time: Choose Yes behind a live radio. While input backs up, the block then makes no search for frames that fail, and counts these as searches_cut. Leave it at No for a file, which always backs up.

  The port "stats" reports frames, found, plain, rescued, lost and esn0, among others.

file_format: 1
