# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_conv_encoder
label: Convolutional Encoder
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
        802.11a-2/3, 802.11a-3/4, is-136, nasa, is-95, lte, gsm, cassini, wspr, galileo, dab,
        umts-1/2, umts-1/3, m17, m17-p1, m17-p2, m17-p3, nrsc-5, nrsc-5-2/5]
    option_labels: [CCSDS, CCSDS uninverted, NASA-DSN, NASA-DSN uninverted, DVB-S 1/2, DVB-S 2/3,
        DVB-S 3/4, DVB-S 5/6, DVB-S 7/8, CCSDS 2/3, CCSDS 3/4, CCSDS 5/6, CCSDS 7/8, 802.11a 1/2,
        802.11a 2/3, 802.11a 3/4, IS-136 (K=6), NASA, IS-95 (K=9), LTE (rate 1/3), GSM (K=5),
        Cassini (K=15), WSPR (K=32), Galileo, DAB (rate 1/4), UMTS 1/2 (K=9), UMTS 1/3 (K=9),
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
-   id: start_state
    label: Start State
    category: Options
    dtype: int
    default: '0'
    hide: ${ 'none' if start_state else 'part' }
-   id: length_tag
    label: Length Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }

inputs:
-   domain: stream
    dtype: byte

outputs:
-   domain: stream
    dtype: byte

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        mldecode.conv_encoder(
            % if source == 'name':
            mldecode.conv_code('${code_name}'),
            % elif source == 'polys':
            mldecode.conv_code(${k}, ${polys}, ${puncture}, octal=${octal}, feedback=${feedback}),
            % else:
            ${code},
            % endif
            start_state=${start_state},
            length_tag=${length_tag})

documentation: |-
    Protects a stream of bits with a convolutional code. Connect the bits to the input, and the output to a modulator. The code bits come out in the order of the polynomials.

    Code From: The code is a name, your own polynomials, or an expression that gives a mldecode.conv_code or its name.

    Polynomials: As in GNU Radio's CC Encoder Definition, bit 0 taps the newest input, and a minus sign inverts that output. CCSDS is [79, -109], or [171, -133] with Textbook Octal. GNU Radio's default, [79, 109], is named CCSDS uninverted.

    Puncture Pattern: It runs over the interleaved code bits, where 1 keeps a bit and 0 drops it. 110110 gives DVB-S's rate 3/4, and an empty pattern keeps every bit.

    Feedback: For a recursive code, type its feedback polynomial.

    Start State: These are the bits before the first one, with the newest in bit 0.

    Length Tag: For a tagged stream, type its key, such as packet_len. Lengths come out rescaled, and items outside packets are dropped. The encoder's state carries on from one packet to the next.

file_format: 1
