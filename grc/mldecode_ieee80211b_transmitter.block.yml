id: mldecode_ieee80211b_transmitter
label: 802.11b Transmitter
category: '[ML Decode]/Wi-Fi'
flags: [python]

parameters:
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: 20e6
- id: rate
  label: Rate
  dtype: enum
  default: '11'
  options: ['1', '2', '5.5', '11']
  option_labels: [1 Mb/s, 2 Mb/s, 5.5 Mb/s, 11 Mb/s]
- id: preamble
  label: Preamble
  dtype: enum
  default: long
  options: [long, short]
  option_labels: [Long, Short]
- id: append_fcs
  label: Append FCS
  dtype: bool
  default: 'False'
- id: gap
  label: Gap (s)
  dtype: real
  default: 50e-6

inputs:
- {domain: message, id: frames}

outputs:
- {domain: stream, dtype: complex}
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: mldecode.ieee80211b_transmitter(${sample_rate}, ${rate}, preamble="${preamble}", append_fcs=${append_fcs}, gap=${gap})

documentation: |-
  frames: PDUs of 5 to 4,095 bytes, FCS included. The metadata "rate" and "preamble" override the block's for that frame. 1 Mb/s has only the long preamble.

  Out: a burst of complex baseband for each frame, at a mean power of 1, and then Gap seconds of zeros. The tag packet_len marks its start and gives the length of both. With no frame waiting, no samples come out.

  stats: items (samples), frames and dropped_pdus. Up to 100,000 frames wait their turn; those beyond are dropped, with a warning.

  Append FCS: compute the FCS. Otherwise each PDU ends with its own.

file_format: 1
