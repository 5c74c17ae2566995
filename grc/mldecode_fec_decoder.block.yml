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
    default: ccsds-uninverted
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
-   id: feedback
    label: Feedback
    dtype: raw
    default: None
    hide: ${ 'all' if source != 'polys' else 'none' if feedback else 'part' }
-   id: octal
    label: Textbook Octal
    dtype: bool
    default: 'False'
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
-   id: mode
    label: Streaming Behavior
    dtype: enum
    default: streaming
    options: [streaming, terminated, tailbiting, truncated]
    option_labels: [Streaming, Terminated, Tailbiting, Truncated]
-   id: crc
    label: CRC
    dtype: string
    default: ''
    hide: ${ 'none' if crc else 'part' }
-   id: list_size
    label: List Size
    dtype: int
    default: '0'
    hide: ${ 'none' if list_size else 'part' }
-   id: start_state
    label: Start State
    dtype: int
    default: '0'
    hide: ${ 'none' if start_state else 'part' }
-   id: padding
    label: Byte Padding
    dtype: bool
    default: 'False'
    hide: ${ 'none' if padding else 'part' }
-   id: parallelism
    label: Parallelism
    dtype: int
    default: '1'
    hide: ${ 'part' if parallelism == 1 else 'none' }
-   id: algorithm
    label: Algorithm
    dtype: string
    default: auto
    options: [auto, full, lazy, sequential, a-star, osd]
    option_labels: [Auto, Full trellis, Lazy, Sequential, A*, Ordered statistics]
-   id: soft_format
    label: Input
    dtype: enum
    default: auto
    options: [auto, float, byte]
    option_labels: [As the wrapper needs, Floats, Bytes]
    hide: part
-   id: options
    label: Other Options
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
    Takes the place of a CC Decoder Definition, or defines a block code's decoder. Give its ID to an FEC Extended Decoder, Extended Tagged Decoder or Async Decoder. Their puncture pattern works as before.

    In: the wrapper's soft bits. Positive means 1. Any gain will do, unless the wrapper punctures: then they should be near -1 and 1.
    Out: bits, one to a byte. A packet of an impossible length is logged, and gives no bits.

    Code: the name of a convolutional or a block code; "gr-mldecode codes" lists them. ccsds-uninverted has GNU Radio's usual polynomials, [79, 109].
    Polynomials: as in the CC definitions. With Textbook Octal, [79, 109] is written [171, 133].
    Frame Bits: information bits in a frame of a stream, and in the longest frame of a packet. 0 means 2048 or one block code word in a stream, and packets of any length.
    Streaming Behavior, Start State, Byte Padding: as in the CC definitions, and for convolutional codes only.
    CRC, List Size: as in the Packet Decoder, for frames that end in a CRC. Each frame is then the most likely one that passes. The wrappers cannot say whether one did, so keep your CRC Check after them.
    Parallelism: above 1, the variable is a list of so many definitions, for a wrapper with threading.
    Algorithm: Auto suits nearly every use. Any of the manual's names may be typed in.
    Input: the first choice suits every wrapper, and a bare FEC Decoder or Tagged Decoder block of either input type.
    Other Options: a dictionary of the manual's other options, such as {'max_work': 1000} or {'clip': 'auto'}.

file_format: 1
