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
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: auto
    options: [auto, a-star, trellis, sphere, scl, osd, dorsch, erasure-masks, partial-syndrome, chase,
        hartmann-rudolph]
    option_labels: [Auto, A*, Trellis, Sphere, Successive-cancellation list, Ordered statistics, Dorsch, Erasure masks,
        Partial syndrome, Chase, Hartmann-Rudolph]
-   id: order
    label: Order
    dtype: int
    default: '2'
    hide: ${ 'none' if algorithm == 'osd' else 'all' }
-   id: bounds
    label: Bounds
    dtype: enum
    default: dynamic
    options: [dynamic, fixed, none]
    option_labels: [Dynamic, Fixed, None]
    hide: ${ 'none' if algorithm == 'sphere' else 'all' }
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
-   id: stream
    label: Ports
    dtype: enum
    default: auto
    options: [auto, 'True', 'False']
    option_labels: [As wired, Streams, Vectors]
    hide: ${ 'part' if stream == 'auto' else 'none' }
-   id: max_work
    label: Max Work
    dtype: int
    default: '0'
    hide: ${ 'none' if max_work else 'part' }
-   id: clip
    label: Clip
    dtype: raw
    default: None
    options: [None, '2']
    option_labels: ['Off', Auto (2)]
    hide: ${ 'none' if clip else 'part' }
-   id: threads
    label: Threads
    dtype: int
    default: '1'
    hide: part
-   id: tag_distance
    label: Tag Distance
    dtype: bool
    default: 'False'
    hide: part
-   id: options
    label: Other Options
    dtype: raw
    default: '{}'
    hide: part
-   id: length_tag
    label: Length Tag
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
    Finds the most likely word of a binary linear block code, or decodes a Reed-Solomon code from soft bits.

    In: soft bits, as a plain stream that begins with a word or as vectors of n, at any gain. Positive means 1, and 0 means erased.
    Out: bits, one to a byte, as a stream or as vectors of k. A word that is not proven to be the most likely one has the tag "uncertified".
    pdus: float PDUs of whole words in, bit PDUs out. The stream ports may stay unconnected.
    stats: items (words), work_per_item, uncertified, channel_error_rate, mean_distance and dropped_pdus, ten times a second.
    Reed-Solomon: a word has 8n soft bits and 8k bits, with each byte's highest bit first. One that fails comes out uncorrected with the tag "failed", and the metadata and stats count those. Leave Algorithm at Auto and Clip off; a Max Work of 1 gives hard-decision decoding.

    Code From: a name from the list, or any other that gr-mldecode codes shows; an alist, quasi-cyclic, text, Matrix Market, .npy, .npz or .mat file; or an expression such as mldecode.block_code(polynomial=0xC75, n=23). For bch-63-56 from a CLTU, drop the filler bit and negate the 7 parity bits.
    Algorithm: Auto suits nearly every use.
    CRC: the one that ends each word, such as crc-16-ccitt. The decoder tries a list of likely words, and a word that still fails has the tag "crc_failed".
    List Size: the words that the CRC may choose among, or the paths of the list decoder.
    Ports: both are plain streams, or both are vectors of a word. By default they follow what is wired to them.
    Max Work: the most candidates for one word, which bounds the time spent on noise. 0 is the algorithm's default.
    Clip: limits spikes to a multiple of each word's mean magnitude. Auto is 2, or type a number.
    Threads: 0 uses every core.
    Tag Distance: tags each word with the share of its input that the decoded word contradicts, for rejecting noise.
    Other Options: a dictionary of the manual's other options, such as {'exact': True}.
    Length Tag: the key of a tagged stream, such as packet_len. Lengths come out rescaled, and items outside packets are dropped. So is a part of a word at a packet's end.

file_format: 1
