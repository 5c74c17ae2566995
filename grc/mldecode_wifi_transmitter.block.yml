id: mldecode_wifi_transmitter
label: Wi-Fi Transmitter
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
  default: '6'
  options: ['None', '6', '9', '12', '18', '24', '36', '48', '54', '1', '2', '5.5', '11']
  option_labels: [By MCS (n), 6 Mb/s (a/g), 9 Mb/s (a/g), 12 Mb/s (a/g), 18 Mb/s (a/g), 24 Mb/s (a/g),
    36 Mb/s (a/g), 48 Mb/s (a/g), 54 Mb/s (a/g), 1 Mb/s (b), 2 Mb/s (b), 5.5 Mb/s (b), 11 Mb/s (b)]
- id: mcs
  label: MCS
  dtype: int
  default: '0'
  hide: ${ 'none' if rate == 'None' else 'all' }
- id: short_guard
  label: Short Guard Interval
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if rate == 'None' else 'all' }
- id: aggregate
  label: Send as A-MPDU
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: ${ 'part' if rate == 'None' else 'all' }
- id: preamble
  label: Preamble
  dtype: enum
  default: long
  options: [long, short]
  option_labels: [Long, Short]
  hide: ${ 'none' if rate in ('2', '5.5', '11') else 'all' }
- id: append_fcs
  label: Append FCS
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: gap
  label: Gap (s)
  category: Timing
  dtype: real
  default: 50e-6
  hide: part

inputs:
- {domain: message, id: frames}

outputs:
- domain: stream
  dtype: complex
  multiplicity: ${ min(max(mcs, 0), 31) // 8 + 1 if rate == 'None' else 1 }
- {domain: message, id: stats, optional: true}

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: |-
    mldecode.wifi_transmitter(
        ${sample_rate}, ${rate},
        % if rate == 'None':
        mcs=${mcs}, short_guard=${short_guard}, aggregate=${aggregate},
        % elif rate in ('2', '5.5', '11'):
        preamble="${preamble}",
        % endif
        append_fcs=${append_fcs}, gap=${gap})

documentation: |-
  Sends frames as 802.11a, b, g or n. Connect PDUs of bytes to "frames", and each output to an antenna. MCS 8 to 15 have two outputs, 16 to 23 three, and 24 to 31 four.

  Each frame becomes a burst of complex baseband with a total mean power of 1, and then Gap seconds of zeros. The tag packet_len marks its start and gives the length of both. With no frame waiting, no samples come out.

  A PDU's metadata mcs, or else rate, overrides the block's for that frame, as do preamble and short_guard.

  Append FCS: computes the FCS. Otherwise each PDU ends with its own.

  The port "stats" counts items (samples), frames and dropped_pdus.

file_format: 1
