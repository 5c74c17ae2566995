# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_demodulator
label: Satellite Demodulator
category: '[ML Decode]/Satellite Frames'
flags: [python]

parameters:
- id: modulation
  label: Modulation
  dtype: string
  default: fsk
  options: [fsk, afsk, bpsk, dbpsk, qpsk, oqpsk]
  option_labels: ['FSK, GFSK, GMSK', AFSK, BPSK, DBPSK, QPSK, OQPSK]
- id: baud
  label: Baud Rate
  dtype: real
  default: '9600'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '48000'
- id: iq
  label: I/Q Input
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- id: tones
  label: Tones (Hz)
  dtype: raw
  default: (1200, 2200)
  hide: ${ 'none' if modulation == 'afsk' else 'all' }
- id: carrier
  label: Carrier (Hz)
  category: Options
  dtype: raw
  default: None
  options: [None]
  option_labels: [Automatic]
  hide: ${ 'none' if carrier is not None else 'all' if 'fsk' in modulation and not iq else 'part' }
- id: start_time
  label: Start Time (s)
  category: Options
  dtype: raw
  default: None
  options: [None, "'now'"]
  option_labels: [From rx_time tags, Computer clock]
  hide: ${ 'part' if start_time is None else 'none' }

inputs:
- domain: stream
  dtype: ${ 'complex' if iq else 'float' }

outputs:
- domain: stream
  dtype: float

asserts:
- ${ mldecode._companion.check() }

templates:
  imports: from gnuradio import mldecode
  make: |-
    mldecode.demodulator(
        ${modulation}, ${baud}, ${sample_rate}, iq=${iq},
        tones=${tones}, carrier=${carrier}, start_time=${start_time})

documentation: |-
  Turns a satellite's signal into soft bits. Connect a receiver's audio or an SDR's I/Q samples to the input, and a Satellite Deframer to the output. The block removes DC, and finds and follows the carrier and the symbol clock by itself.

  Sample Rate: This must be the rate of the recording or the radio.

  I/Q Input: Choose Yes for complex samples, and No for audio. The audio must come from an FM receiver for FSK and AFSK, and from an SSB receiver for the others.

  Tones: The default is Bell 202, as packet radio uses at 1,200 baud.

  Carrier: Type the carrier's approximate frequency if it lies outside the automatic search.

  Start Time: This gives frames their times. For a recording, type the Unix time at which it began. For a radio without rx_time tags, choose Computer clock.

file_format: 1
