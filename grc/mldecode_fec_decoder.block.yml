# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_fec_decoder
label: ML Decoder Definition
category: '[ML Decode]/FEC Definitions'
flags: [show_id, python]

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
    dtype: string
    default: ccsds
    options: [ccsds-uninverted, ccsds, nasa-dsn, 802.11a-1/2, is-95, lte, golay-24-12, ebch-128-64,
        ccsds-128-64, ccsds-3/4, galileo, umts-1/2, umts-1/3, m17-p1, m17-p2, m17-p3, nrsc-5-2/5,
        golay-ax100, pocsag, dmr-slot-type, dmr-emb, p25-nid, ft8]
    hide: ${ 'none' if source == 'name' else 'all' }
-   id: k
    label: Constraint Length
    dtype: int
    default: '7'
    hide: ${ 'none' if source == 'polys' else 'all' }
-   id: polys
    label: Polynomials
    dtype: raw
    default: '[79, 109]'
    hide: ${ 'none' if source == 'polys' else 'all' }
-   id: code
    label: Code
    dtype: raw
    default: None
    hide: ${ 'none' if source == 'object' else 'all' }
-   id: frame_size
    label: Frame Bits
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
-   id: mode
    label: Streaming Behavior
    dtype: enum
    default: streaming
    options: [streaming, terminated, tailbiting, truncated]
    option_labels: [Streaming, Terminated, Tailbiting, Truncated]
-   id: feedback
    label: Feedback
    category: Options
    dtype: raw
    default: None
    hide: ${ 'all' if source != 'polys' else 'none' if feedback else 'part' }
-   id: octal
    label: Textbook Octal
    category: Options
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if source == 'polys' else 'all' }
-   id: crc
    label: CRC
    category: Options
    dtype: string
    default: ''
    options: ['', crc-16-ccitt, crc-16-kermit, crc-16-x25, crc-16-lte, crc-16-arc, crc-16-m17,
        crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm, crc-14-ft8]
    option_labels: [None, crc-16-ccitt, crc-16-kermit, crc-16-x25, crc-16-lte, crc-16-arc,
        crc-16-m17, crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm,
        crc-14-ft8]
    hide: ${ 'none' if crc else 'part' }
-   id: list_size
    label: List Size
    category: Options
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
    hide: ${ 'none' if list_size else 'part' }
-   id: start_state
    label: Start State
    category: Options
    dtype: int
    default: '0'
    hide: ${ 'none' if start_state else 'part' }
-   id: padding
    label: Byte Padding
    category: Options
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if padding else 'part' }
-   id: parallelism
    label: Parallelism
    category: Options
    dtype: int
    default: '1'
    hide: ${ 'part' if parallelism == 1 else 'none' }
-   id: algorithm
    label: Algorithm
    category: Options
    dtype: string
    default: auto
    options: [auto, full, lazy, sequential, a-star, osd]
    option_labels: [Automatic, Full trellis, Lazy, Sequential, A*, Ordered statistics]
    hide: ${ 'part' if algorithm == 'auto' else 'none' }
-   id: soft_format
    label: Input
    category: Options
    dtype: enum
    default: auto
    options: [auto, float, byte]
    option_labels: [Automatic, Floats, Bytes]
    hide: part
-   id: options
    label: Other Options
    category: Options
    dtype: raw
    default: '{}'
    hide: part

value: ${ mldecode._companion.variable_value("""mldecode._inputs.as_integer(parallelism,
    'parallelism', 1) and mldecode.fec_decoder(
    mldecode.conv_code(k, polys, octal=octal, feedback=feedback) if source == 'polys' else
    code_name if source == 'name' else code,
    frame_size or None, str(mode), start_state=start_state, padding=padding, algorithm=algorithm,
    soft_format=str(soft_format), crc=crc or None, list_size=list_size or None,
    **options)""", locals()) }

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    var_make: |-
        self.${id} = ${id} = ${'[' if parallelism() != 1 else ''}mldecode.fec_decoder(\
        % if source == 'name':
        ${code_name}, \
        % elif source == 'polys':
        mldecode.conv_code(${k}, ${polys}, octal=${octal}, feedback=${feedback}), \
        % else:
        ${code}, \
        % endif
        ${frame_size} or None, '${mode}', start_state=${start_state}, padding=${padding}, \
        algorithm=${algorithm}, soft_format='${soft_format}', crc=${crc} or None, \
        list_size=${list_size} or None, **${options})\
        % if parallelism() != 1:
         for _ in range(${parallelism})]\
        % endif

documentation: |-
    Takes the place of GNU Radio's CC Decoder Definition, and decodes block codes too. Give its ID to an FEC Extended Decoder, Extended Tagged Decoder or Async Decoder. Their puncture pattern works as before.

    A positive soft bit means 1. If the wrapper punctures, the soft bits should be near -1 and 1. A packet of an impossible length is logged, and gives no bits.

    Code: Choose a convolutional or a block code, or type any name that "gr-mldecode codes" shows. To work with GNU Radio's CC definitions and their default polynomials [79, 109], choose ccsds-uninverted.

    Polynomials: Write them as in the CC definitions. With Textbook Octal, [79, 109] is written [171, 133].

    Frame Bits: This counts the information bits in a frame of a stream, or in the longest frame of a packet. Automatic means 2048 bits or one block code word in a stream, and packets of any length.

    Streaming Behavior, Start State, Byte Padding: These apply only to convolutional codes.

    CRC: If each frame ends in a CRC, the decoder tries up to List Size likely frames until one passes. The wrappers cannot say whether one did, so keep your CRC Check after them.

    Parallelism: Above 1, the variable is a list of that many definitions, for a wrapper with threading.

    Algorithm: Automatic suits nearly every use. You can type any of the manual's names.

    Input: Automatic suits every wrapper, and also a bare FEC Decoder or Tagged Decoder of either input type.

    Other Options: This dictionary takes the manual's other options, such as {'max_work': 1000} or {'clip': 'auto'}.

file_format: 1
