# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_ieee80211b_receiver
label: 802.11b Receiver
category: '[ML Decode]/Wi-Fi'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 20e6
- id: algorithm
  label: Algorithm
  category: Options
  dtype: enum
  default: auto
  options: [auto, fht, hybrid, majority]
  option_labels: [Automatic (exact), FHT (exact), Hybrid, Majority logic]
  hide: ${ 'part' if algorithm == 'auto' else 'none' }
- id: threshold
  label: Threshold
  category: Options
  dtype: real
  default: 2/3
  hide: ${ 'none' if algorithm == 'hybrid' else 'all' }
- id: pass_bad_frames
  label: Pass Bad Frames
  category: Options
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'none' if pass_bad_frames else 'part' }

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: message, id: frames, optional: true}
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: mldecode.ieee80211b_receiver(${sample_rate}, "${algorithm}", threshold=${threshold}, pass_bad_frames=${pass_bad_frames})
  callbacks:
  - set_pass_bad_frames(${pass_bad_frames})

documentation: |-
  Receives 802.11b at 1, 2, 5.5 and 11 Mb/s, with the long or the short preamble. Connect complex baseband that is centred on the channel to the input, and "frames" to a Wi-Fi Pcap Sink. The Wi-Fi Receiver takes 802.11a, g and n as well.

  Each PDU is one frame with its FCS. Its metadata has rate (Mb/s), preamble, snr (dB per chip), frequency_offset (Hz), sample, time (s) and fcs_ok.

  Sample Rate: Any rate from 11e6 to 44e6 will do, and so will any signal level.

  Algorithm: This and Threshold work as in the CCK Demodulator.

  Pass Bad Frames: Frames whose FCS fails come out too. They are counted either way.

  The port "stats" reports frames, bad_frames, cut_short and bad_headers, among others.

file_format: 1
