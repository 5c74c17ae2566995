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
  dtype: enum
  default: auto
  options: [auto, fht, hybrid, majority]
  option_labels: [Auto (exact), FHT (exact), Hybrid, Majority logic]
- id: threshold
  label: Threshold
  dtype: real
  default: 2/3
  hide: ${ 'none' if algorithm == 'hybrid' else 'all' }
- id: pass_bad_frames
  label: Pass Bad Frames
  dtype: bool
  default: 'False'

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
  In: complex baseband, centred on the channel, at any level and at 11e6 to 44e6 samples per second. It receives 1, 2, 5.5 and 11 Mb/s, with the long and the short preamble.

  frames: a PDU of each frame's bytes with their FCS. Its metadata has rate (Mb/s), preamble, snr (dB per chip), frequency_offset (Hz), sample, time (s) and fcs_ok.

  stats: a dictionary with frames, bad_frames, cut_short, bad_headers and more, ten times a second.

  Algorithm and Threshold: as for the CCK Demodulator.

  Pass Bad Frames: also send the frames whose FCS fails. They are counted either way.

file_format: 1
