# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_wifi_receiver
label: Wi-Fi Receiver
category: '[ML Decode]/Wi-Fi'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 20e6
- id: antennas
  label: Antennas
  dtype: int
  default: '1'
- id: offset
  label: Channel Offset (Hz)
  dtype: real
  default: '0'
  hide: ${ 'none' if offset else 'part' }
- id: algorithm
  label: Algorithm
  category: Options
  dtype: enum
  default: auto
  options: [auto, sphere, mmse, zf, fht, hybrid, majority]
  option_labels: [Automatic, Sphere, MMSE, Zero forcing, CCK by FHT, CCK hybrid, CCK majority logic]
  hide: ${ 'part' if algorithm == 'auto' else 'none' }
- id: list_size
  label: List Size
  category: Options
  dtype: int
  default: '64'
  hide: part
- id: pass_bad_frames
  label: Pass Bad Frames
  category: Options
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'none' if pass_bad_frames else 'part' }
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
  dtype: complex
  multiplicity: ${ min(max(antennas, 1), 4) }

outputs:
- {domain: message, id: frames, optional: true}
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: |-
    mldecode.wifi_receiver(
        ${sample_rate}, ${antennas}, "${algorithm}", offset=${offset}, list_size=${list_size},
        pass_bad_frames=${pass_bad_frames}, threads=${threads},
        real_time=${real_time})
  callbacks:
  - set_pass_bad_frames(${pass_bad_frames})

documentation: |-
  Receives 802.11a, b, g and n in a 20 MHz channel. Connect each antenna's complex baseband to an input, and "frames" to a Wi-Fi Pcap Sink. The antennas must share one clock and one oscillator.

  Each PDU is one frame with its FCS. Its metadata has rate (Mb/s), preamble, snr (dB), frequency_offset (Hz), sample, time (s), fcs_ok and rescued. An 802.11n frame also has mcs, short_guard and aggregated.

  Sample Rate: Any rate from 18e6 to 61.44e6 will do. Down to 11e6, the block still receives 802.11b.

  Antennas: There can be 1 to 4. A frame needs as many as it has spatial streams, and spare ones add diversity.

  Channel Offset: This is the channel's centre minus the frequency that the radio is tuned to.

  Algorithm: Automatic is maximum likelihood for MIMO and for CCK. The others are for comparison.

  List Size: When an OFDM frame fails its FCS, the decoder tries up to this many paths.

  Pass Bad Frames: Frames that still fail come out too.

  Threads: The work is shared among this many cores.

  Keep Real Time: Choose Yes behind a live radio. While input backs up, the block then makes no search for frames that fail, and counts these as searches_cut. Leave it at No for a file, which always backs up.

  The port "stats" reports frames, rescued and bad_frames. It counts the frames that the block must skip as too_many_streams, ldpc, stbc, wide, greenfield or later.

file_format: 1
