# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_block_decoder
label: Block Code Decoder
category: '[ML Decode]/Block Codes'
flags: [python]

parameters:
-   id: source
    label: Code From
    dtype: enum
    default: name
    options: [name, file, object]
    option_labels: [Name, File, Expression]
    hide: part
-   id: code_name
    label: Code
    dtype: string
    default: golay-24-12
    options: [golay-24-12, golay-20-8, golay-18-6, hamming-7-4, hamming-13-9, bch-40-28, bch-63-45,
        bch-63-56, qr-16-7, ebch-128-64, rm-128-64, ccsds-128-64, golay-ax100, pocsag,
        dmr-slot-type, dmr-emb, p25-nid, ft8, rs-ccsds, rs-255-223, rs-dvb]
    hide: ${ 'none' if source == 'name' else 'all' }
-   id: path
    label: File
    dtype: file_open
    default: ''
    hide: ${ 'none' if source == 'file' else 'all' }
-   id: kind
    label: Matrix
    dtype: enum
    default: parity-check
    options: [parity-check, generator]
    option_labels: [Parity check, Generator]
    hide: ${ 'part' if source == 'file' else 'all' }
-   id: code
    label: Code
    dtype: raw
    default: None
    hide: ${ 'none' if source == 'object' else 'all' }
-   id: crc
    label: CRC
    dtype: string
    default: ''
    options: ['', crc-16-ccitt, crc-16-kermit, crc-16-x25, crc-16-lte, crc-16-arc, crc-16-m17,
        crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm, crc-14-ft8]
    option_labels: [None, crc-16-ccitt, crc-16-kermit, crc-16-x25, crc-16-lte, crc-16-arc,
        crc-16-m17, crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm,
        crc-14-ft8]
    hide: ${ 'none' if crc else 'part' }
-   id: algorithm
    label: Algorithm
    category: Options
    dtype: enum
    default: auto
    options: [auto, a-star, trellis, sphere, scl, osd, dorsch, erasure-masks, partial-syndrome, chase,
        hartmann-rudolph]
    option_labels: [Automatic, A*, Trellis, Sphere, Successive-cancellation list,
        Ordered statistics, Dorsch, Erasure masks, Partial syndrome, Chase, Hartmann-Rudolph]
    hide: ${ 'part' if algorithm == 'auto' else 'none' }
-   id: order
    label: Order
    category: Options
    dtype: int
    default: '2'
    hide: ${ 'none' if algorithm == 'osd' else 'all' }
-   id: bounds
    label: Bounds
    category: Options
    dtype: enum
    default: dynamic
    options: [dynamic, fixed, none]
    option_labels: [Dynamic, Fixed, None]
    hide: ${ 'none' if algorithm == 'sphere' else 'all' }
-   id: list_size
    label: List Size
    category: Options
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
    hide: ${ 'none' if list_size else 'part' }
-   id: stream
    label: Ports
    category: Options
    dtype: enum
    default: auto
    options: [auto, 'True', 'False']
    option_labels: [Automatic, Streams, Vectors]
    hide: ${ 'part' if stream == 'auto' else 'none' }
-   id: max_work
    label: Max Work
    category: Options
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
    hide: ${ 'none' if max_work else 'part' }
-   id: clip
    label: Clip
    category: Options
    dtype: raw
    default: None
    options: [None, '2']
    option_labels: ['Off', Automatic]
    hide: ${ 'none' if clip else 'part' }
-   id: threads
    label: Threads
    category: Options
    dtype: int
    default: '1'
    options: ['1', '0']
    option_labels: ['1', All cores]
    hide: part
-   id: tag_distance
    label: Tag Distance
    category: Options
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: part
-   id: options
    label: Other Options
    category: Options
    dtype: raw
    default: '{}'
    hide: part
-   id: length_tag
    label: Length Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }

inputs:
-   domain: stream
    dtype: float
    vlen: ${ mldecode._companion.word_vector_length('n', locals()) }
    optional: true
-   domain: message
    id: pdus
    optional: true

outputs:
-   domain: stream
    dtype: byte
    vlen: ${ mldecode._companion.word_vector_length('k', locals()) }
    optional: true
-   domain: message
    id: pdus
    optional: true
-   domain: message
    id: stats
    optional: true

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        <% from gnuradio.mldecode._companion import takes_streams %>\
        mldecode.block_decoder(
            % if source == 'name':
            ${code_name},
            % elif source == 'file':
            mldecode.read_code(${path}, '${kind}'),
            % else:
            ${code},
            % endif
            '${algorithm}',
            % if algorithm == 'osd':
            order=${order},
            % elif algorithm == 'sphere':
            bounds='${bounds}',
            % endif
            % if crc.strip('\'"'):
            crc=${crc},
            % endif
            % if list_size != '0':
            list_size=${list_size},
            % endif
            max_work=${max_work} or None,
            clip=${clip},
            threads=${threads},
            tag_distance=${tag_distance},
            stream=${takes_streams(id, stream)},
            length_tag=${length_tag},
            **${options})

documentation: |-
    Finds the most likely codeword of a binary linear block code, or decodes a Reed-Solomon code. Connect soft bits to the input, beginning at the start of a word, and take bits from the output, one to a byte. For packets, connect float PDUs of whole words to "pdus" instead.

    The soft bits may have any gain. A positive one means 1, and 0 means erased.

    Code From: The code is a name from the list, or any other that "gr-mldecode codes" shows. It can also come from an alist, quasi-cyclic, text, Matrix Market, .npy, .npz or .mat file, or from an expression such as mldecode.block_code(polynomial=0xC75, n=23). For bch-63-56 from a CLTU, drop the filler bit and negate the 7 parity bits.

    CRC: If each word ends in a CRC, choose it or type its parameters. The decoder then tries a list of likely words until one passes.

    Algorithm: Automatic suits nearly every use.

    List Size: This is the number of words that the CRC may choose among, or the number of paths of the list decoder.

    Ports: Automatic makes them streams or vectors, to match what you connect.

    Max Work: The decoder tries at most this many candidates for one word, which bounds the time spent on noise.

    Clip: Spikes are limited to this multiple of each word's mean magnitude. Automatic is 2.

    Threads: The words are shared among this many cores.

    Tag Distance: Each word is tagged with the share of its input that disagrees with it, so that you can reject noise.

    Other Options: This dictionary takes the manual's other options, such as {'exact': True}.

    Length Tag: For a tagged stream, type its key, such as packet_len. Lengths come out rescaled, and items outside packets are dropped. A partial word at the end of a packet is dropped too.

    For a Reed-Solomon code, each byte has its highest bit first, and a word that fails comes out uncorrected. Leave Algorithm at Automatic and Clip off. A Max Work of 1 gives hard-decision decoding.

    The port "stats" reports items (words), work_per_item, uncertified, channel_error_rate, mean_distance and dropped_pdus, and for Reed-Solomon also failed.

file_format: 1
