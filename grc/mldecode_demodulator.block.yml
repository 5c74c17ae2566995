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
  option_labels: [FSK (also GFSK and GMSK), AFSK, BPSK, DBPSK, QPSK, OQPSK]
- id: baud
  label: Baud Rate
  dtype: real
  default: '9600'
- id: sample_rate
  label: Sample Rate
  dtype: real
  default: '48000'
- id: iq
  label: Input
  dtype: bool
  default: 'False'
  options: ['False', 'True']
  option_labels: [Audio (float), I/Q (complex)]
- id: tones
  label: Tones (Hz)
  dtype: raw
  default: (1200, 2200)
  hide: ${ 'none' if modulation == 'afsk' else 'all' }
- id: carrier
  label: Carrier (Hz)
  dtype: raw
  default: None
  hide: ${ 'none' if carrier is not None else 'all' if 'fsk' in modulation and not iq else 'part' }
- id: start_time
  label: Start Time (s)
  category: Time
  dtype: raw
  default: None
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
  Turns a satellite's signal into soft bits. Connect a receiver's audio or an SDR's I/Q samples to the input, and a Satellite Deframer to the output. It removes DC, and finds and follows the carrier and the symbol clock by itself.

  Input: audio is an FM receiver's for FSK and AFSK, and an SSB receiver's for the others. QPSK and OQPSK come out as I and Q in turn.

  Tones: AFSK's two frequencies, for a 0 and for a 1.

  Carrier: the centre of the search, which reaches 12 kHz to each side, or half the baud rate if that is more. None means 0 Hz in I/Q, and 12 kHz in audio.

  Start Time: the first sample's time, in seconds since 1970. With this, or with rx_time tags on the input, the soft bits carry rx_time and rx_rate tags. For a live radio without such tags, enter "now" in quotes, and the computer's clock tells the time.

file_format: 1
