# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_soft_viterbi_decoder
label: Soft-Output Viterbi Decoder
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
    options: [ccsds, ccsds-uninverted, nasa-dsn, nasa-dsn-uninverted, dvb-s-1/2, dvb-s-2/3,
        dvb-s-3/4, dvb-s-5/6, dvb-s-7/8, ccsds-2/3, ccsds-3/4, ccsds-5/6, ccsds-7/8, 802.11a-1/2,
        802.11a-2/3, 802.11a-3/4, is-136, nasa, is-95, lte, gsm, cassini, galileo, dab, umts-1/2,
        umts-1/3, m17, m17-p1, m17-p2, m17-p3, nrsc-5, nrsc-5-2/5]
    option_labels: [CCSDS, CCSDS uninverted, NASA-DSN, NASA-DSN uninverted, DVB-S 1/2, DVB-S 2/3,
        DVB-S 3/4, DVB-S 5/6, DVB-S 7/8, CCSDS 2/3, CCSDS 3/4, CCSDS 5/6, CCSDS 7/8, 802.11a 1/2,
        802.11a 2/3, 802.11a 3/4, IS-136 (K=6), NASA, IS-95 (K=9), LTE (rate 1/3), GSM (K=5),
        Cassini (K=15), Galileo, DAB (rate 1/4), UMTS 1/2 (K=9), UMTS 1/3 (K=9),
        M17 unpunctured (K=5), M17 P1 (link setup), M17 P2 (stream), M17 P3 (packet),
        NRSC-5 (rate 1/3), NRSC-5 2/5]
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
-   id: puncture
    label: Puncture Pattern
    dtype: string
    default: ''
    hide: ${ 'none' if source == 'polys' else 'all' }
-   id: code
    label: Code
    dtype: raw
    default: None
    hide: ${ 'none' if source == 'object' else 'all' }
-   id: feedback
    label: Feedback
    category: Options
    dtype: raw
    default: None
    hide: ${ 'all' if source != 'polys' else 'none' if feedback else 'part' }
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
    default: None
    options: ["'auto'", None]
    option_labels: [Automatic, 'Off']
    hide: ${ 'part' if clip is None else 'none' }
-   id: traceback
    label: Traceback
    category: Options
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
    hide: ${ 'none' if traceback else 'part' }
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
    dtype: float
-   domain: message
    id: stats
    optional: true

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        mldecode.soft_viterbi_decoder(
            % if source == 'name':
            mldecode.conv_code('${code_name}'),
            % elif source == 'polys':
            mldecode.conv_code(${k}, ${polys}, ${puncture}, octal=${octal}, feedback=${feedback}),
            % else:
            ${code},
            % endif
            clip=${clip},
            input_type='${input_type}',
            length_tag=${length_tag},
            end_tag=${end_tag},
            traceback=${traceback} or None,
            start_state=${start_state})

documentation: |-
    Decodes a convolutional code and says how reliable each bit is. Connect soft bits to the input, and the output to the decoder of an outer code.

    A positive soft bit means 1, and 0 means erased. The sign of each output is the hard decision, with no delay. If log-likelihood ratios (LLRs) go in, the LLRs of max-log BCJR come out, and any other gain scales them.

    Code From: The code is a name, your own polynomials, or an expression that gives a mldecode.conv_code or its name.

    Polynomials: As in GNU Radio's CC Encoder Definition, bit 0 taps the newest input, and a minus sign inverts that output. CCSDS is [79, -109], or [171, -133] with Textbook Octal. GNU Radio's default, [79, 109], is named CCSDS uninverted.

    Puncture Pattern: It runs over the interleaved code bits, where 1 keeps a bit and 0 drops it. 110110 gives DVB-S's rate 3/4, and an empty pattern keeps every bit.

    Clip: Spikes are limited to this multiple of the mean magnitude. Automatic is 2, and Off keeps the LLRs exact.

    The other fields on the Options tab work as in the Viterbi Decoder.

    The port "stats" reports items, work_per_item and channel_error_rate.

file_format: 1
