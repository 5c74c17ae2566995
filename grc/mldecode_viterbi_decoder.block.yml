# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_viterbi_decoder
label: Viterbi Decoder
category: '[ML Decode]/Convolutional Codes'
flags: [python]

parameters:
-   id: source
    label: Code From
    dtype: enum
    default: name
    options: [name, polys, object]
    option_labels: [Name, Polynomials, Expression]
    hide: part
-   id: code_name
    label: Code
    dtype: enum
    default: ccsds
    options: [ccsds, ccsds-uninverted, nasa-dsn, nasa-dsn-uninverted, dvb-s-1/2, 802.11a-1/2,
        is-136, nasa, is-95, lte, gsm, cassini, wspr, galileo, dab, umts-1/2, umts-1/3, m17, nrsc-5]
    option_labels: [CCSDS, CCSDS uninverted, NASA-DSN, NASA-DSN uninverted, DVB-S 1/2, 802.11a 1/2,
        IS-136 (K=6), NASA, IS-95 (K=9), LTE (rate 1/3), GSM (K=5), Cassini (K=15), WSPR (K=32),
        Galileo, DAB (rate 1/4), UMTS 1/2 (K=9), UMTS 1/3 (K=9), M17 unpunctured (K=5),
        NRSC-5 (rate 1/3)]
    hide: ${ 'none' if source == 'name' else 'all' }
-   id: k
    label: Constraint Length
    dtype: int
    default: '7'
    hide: ${ 'none' if source == 'polys' else 'all' }
-   id: polys
    label: Polynomials
    dtype: raw
    default: '[79, -109]'
    hide: ${ 'none' if source == 'polys' else 'all' }
-   id: octal
    label: Textbook Octal
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if source == 'polys' else 'all' }
-   id: code
    label: Code
    dtype: raw
    default: None
    hide: ${ 'none' if source == 'object' else 'all' }
-   id: sync
    label: Find Offset and Phase
    dtype: raw
    default: 'False'
    options: ['False', 'True', "'qpsk'", "'oqpsk'"]
    option_labels: ['No', BPSK, QPSK, Offset QPSK]
-   id: feedback
    label: Feedback
    category: Options
    dtype: raw
    default: None
    hide: ${ 'all' if source != 'polys' else 'none' if feedback else 'part' }
-   id: algorithm
    label: Algorithm
    category: Options
    dtype: enum
    default: auto
    options: [auto, full, lazy, sequential]
    option_labels: [Automatic, Full trellis, Lazy, Sequential]
    hide: ${ 'part' if algorithm == 'auto' else 'none' }
-   id: input_type
    label: Input Type
    category: Options
    dtype: enum
    default: float
    options: [float, int8, uint8]
    option_labels: [Float, Signed byte, Unsigned byte]
    hide: ${ 'part' if input_type == 'float' else 'none' }
-   id: length_tag
    label: Length Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }
-   id: end_tag
    label: End Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if end_tag else 'part' }
-   id: clip
    label: Clip
    category: Options
    dtype: raw
    default: "'auto'"
    options: ["'auto'", None]
    option_labels: [Automatic, 'Off']
    hide: ${ 'part' if clip == 'auto' else 'none' }
-   id: traceback
    label: Traceback
    category: Options
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
    hide: ${ 'none' if traceback else 'part' }
-   id: max_work
    label: Max Work
    category: Options
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
    hide: ${ 'none' if max_work else 'part' }
-   id: start_state
    label: Start State
    category: Options
    dtype: raw
    default: None
    options: [None]
    option_labels: [Unknown]
    hide: ${ 'part' if start_state is None else 'none' }

inputs:
-   domain: stream
    dtype: ${ 'float' if input_type == 'float' else 'byte' }

outputs:
-   domain: stream
    dtype: byte
-   domain: message
    id: stats
    optional: true

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        mldecode.viterbi_decoder(
            % if source == 'name':
            mldecode.conv_code('${code_name}'),
            % elif source == 'polys':
            mldecode.conv_code(${k}, ${polys}, octal=${octal}, feedback=${feedback}),
            % else:
            ${code},
            % endif
            '${algorithm}',
            sync=${sync},
            clip=${clip},
            input_type='${input_type}',
            length_tag=${length_tag},
            end_tag=${end_tag},
            traceback=${traceback} or None,
            max_work=${max_work} or None,
            start_state=${start_state})

documentation: |-
    Decodes a stream of a convolutional code. Connect a demodulator's soft bits to the input, and take the decoded bits from the output. For a punctured code, use the Punctured Viterbi Decoder instead.

    Output item i is information bit i, with no delay. A soft bit of 0 means erased. Bits come out of noise too, so watch the tag "locked", which marks where a signal begins and ends.

    Code From: The code is a name, your own polynomials, or an expression that gives a mldecode.conv_code or its name.

    Polynomials: As in GNU Radio's CC Encoder Definition, bit 0 taps the newest input, and a minus sign inverts that output. CCSDS is [79, -109], or [171, -133] with Textbook Octal. GNU Radio's default, [79, 109], is named CCSDS uninverted.

    Find Offset and Phase: Choose the modulation if the input comes from a demodulator, and so may begin anywhere in a symbol. For QPSK, give I and Q in turn, through Complex To Float and Interleave. The decoder then resolves the phase ambiguity, and for Offset QPSK a delay between I and Q too. The tag symbol_offset marks a signal's first bit and each change.

    Feedback: For a recursive code, type its feedback polynomial.

    Algorithm: Automatic suits nearly every use. Full trellis takes a constraint length of up to 16.

    Length Tag, End Tag: For bursts, name the tag that gives a burst's length on its first soft bit, or the tag on its last soft bit. A length tag comes out rescaled.

    Clip: Spikes are limited to this multiple of the mean magnitude. Automatic is 2.

    Traceback: The decoder looks this many bits ahead. Automatic chooses the number from the code.

    Max Work: This limits the mean work for each bit, which bounds the time spent on noise.

    Start State: Leave this at Unknown for a signal from the air.

    The port "stats" reports items, work_per_item, channel_error_rate, uncertified, locked, locked_share and esn0.

file_format: 1
