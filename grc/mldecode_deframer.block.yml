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
- id: input_type
  label: Input Type
  dtype: enum
  default: float
  options: [float, int8, uint8]
  option_labels: [Float, Signed byte, Unsigned byte]
  hide: part
- id: symbol_rate
  label: Symbol Rate
  dtype: real
  default: '0'
  hide: ${ 'none' if symbol_rate else 'part' }
- id: keep_failed
  label: Keep Failed Frames
  category: Search
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'none' if keep_failed else 'part' }
- id: max_work
  label: Max Work
  category: Search
  dtype: int
  default: '1024'
  hide: part
- id: threads
  label: Threads
  category: Search
  dtype: int
  default: '1'
  hide: part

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
        input_type='${input_type}', symbol_rate=${symbol_rate})

documentation: |-
  Recovers a satellite's frames from soft bits. Connect a demodulator to the input, and "frames" to a sink or to one of gr-satellites' telemetry parsers. It takes the place of gr-satellites' deframer, and gives the same bytes.

  The soft bits may have any gain, polarity and DC offset. For QPSK they are I and Q in turn. Unsigned bytes have their zero at 128.

  Each PDU's metadata has position, corrected (bytes), esn0 (dB), rescued and verified. The port "stats" counts the frames that were found, recovered plainly, rescued and lost.

  Link From: a preset, or the ID of a Link Description block for a satellite that no preset fits.

  Symbol Rate: frames get a time from rx_time tags. Leave this at 0 behind our Demodulator, and give the baud rate behind any other.

  Keep Failed Frames: also gives the frames that fail their check, with verified set to false.

  Max Work: the trials for each word of a frame that fails. 0 turns the search off.

  Threads: the cores that share the search on a CCSDS link. 0 means all of them.

file_format: 1
