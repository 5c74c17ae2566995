# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_fec_encoder
label: ML Encoder Definition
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

value: ${ mldecode._companion.variable_value("""mldecode._inputs.as_integer(parallelism,
    'parallelism', 1) and mldecode.fec_encoder(
    mldecode.conv_code(k, polys, octal=octal, feedback=feedback) if source == 'polys' else
    code_name if source == 'name' else code,
    frame_size or None, str(mode), start_state=start_state, padding=padding)""", locals()) }

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    var_make: |-
        self.${id} = ${id} = ${'[' if parallelism() != 1 else ''}mldecode.fec_encoder(\
        % if source == 'name':
        ${code_name}, \
        % elif source == 'polys':
        mldecode.conv_code(${k}, ${polys}, octal=${octal}, feedback=${feedback}), \
        % else:
        ${code}, \
        % endif
        ${frame_size} or None, '${mode}', start_state=${start_state}, padding=${padding})\
        % if parallelism() != 1:
         for _ in range(${parallelism})]\
        % endif

documentation: |-
    Takes the place of GNU Radio's CC Encoder Definition, and encodes block codes too. Give its ID to an FEC Extended Encoder, Extended Tagged Encoder or Async Encoder.

    Bits go in and come out one to a byte. A packet of an impossible length is logged, and gives no bits.

    Code: Choose a convolutional or a block code, or type any name that "gr-mldecode codes" shows. To work with GNU Radio's CC definitions and their default polynomials [79, 109], choose ccsds-uninverted.

    Polynomials: Write them as in the CC definitions. With Textbook Octal, [79, 109] is written [171, 133].

    Frame Bits: This counts the information bits in a frame of a stream, or in the longest frame of a packet. Automatic means 2048 bits or one block code word in a stream, and packets of any length.

    Streaming Behavior, Start State, Byte Padding: These apply only to convolutional codes.

    Parallelism: Above 1, the variable is a list of that many definitions, for a wrapper with threading.

file_format: 1
