id: mldecode_packet_decoder
label: Packet Decoder
category: '[ML Decode]/Packets'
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
-   id: mode
    label: Frame Ends
    dtype: enum
    default: terminated
    options: [terminated, tailbiting, truncated, streaming]
    option_labels: [Terminated, Tailbiting, Truncated, Streaming]
-   id: crc
    label: CRC
    dtype: string
    default: ''
    options: ['', crc-16-ccitt, crc-16-kermit, crc-16-x25, crc-16-lte, crc-16-arc, crc-16-m17,
        crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm,
        crc-14-ft8]
    option_labels: [None, crc-16-ccitt, crc-16-kermit, crc-16-x25, crc-16-lte, crc-16-arc,
        crc-16-m17, crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm,
        crc-14-ft8]
-   id: list_size
    label: List Size
    dtype: int
    default: '0'
    hide: ${ 'none' if list_size else 'part' }
-   id: discard_crc
    label: Discard CRC
    dtype: bool
    default: 'False'
    hide: ${ 'none' if discard_crc else 'part' }
-   id: packed
    label: Packed
    dtype: bool
    default: 'True'
    hide: ${ 'part' if packed else 'none' }
-   id: algorithm
    label: Algorithm
    dtype: string
    default: auto
    options: [auto, full, lazy, sequential, a-star, osd]
    option_labels: [Auto, Full trellis, Lazy, Sequential, A*, Ordered statistics]
    hide: part
-   id: options
    label: Other Options
    dtype: raw
    default: '{}'
    hide: part

inputs:
-   domain: message
    id: in

outputs:
-   domain: message
    id: ok
    optional: true
-   domain: message
    id: fail
    optional: true
-   domain: message
    id: stats
    optional: true

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        mldecode.packet_decoder(
            % if source == 'name':
            ${code_name},
            % elif source == 'polys':
            mldecode.conv_code(${k}, ${polys}, octal=${octal}, feedback=${feedback}),
            % else:
            ${code},
            % endif
            '${mode}',
            crc=${crc} or None,
            list_size=${list_size} or None,
            algorithm=${algorithm},
            discard_crc=${discard_crc},
            packed=${packed},
            **${options})

documentation: |-
    Decodes packets of any length and checks their CRC. When the most likely word fails it, the next most likely ones are tried, which is worth about 1 dB. It takes the place of an FEC Async Decoder and a CRC Check.

    in: float PDUs of soft bits, at any gain: one frame, or whole words of a block code. Positive means 1, and 0 means erased. Any other message is logged and dropped.
    ok: byte PDUs that pass the CRC; without a CRC, all of them. The metadata is kept, and gains rank (how many words were more likely), certified and work.
    fail: the most likely word of each other packet.
    stats: items, ok, rescued, failed, failure_rate, work_per_item, uncertified and dropped_pdus, ten times a second.

    Code: the name of a convolutional or a block code; "gr-mldecode codes" lists them. ccsds-uninverted has GNU Radio's usual polynomials, [79, 109].
    Polynomials: as in the CC definitions. With Textbook Octal, [79, 109] is written [171, 133].
    Frame Ends: the CC Encoder Definition's Streaming Behavior, for convolutional codes only.
    CRC: a name, or type its parameters, as in width=16,poly=0x8005,init=0xffff,refin=true. Either may be followed by bit_order=lsb, byte_order=big or little, and scrambler=ccsds, pn9 or 0x and its bytes. crc-16-ccitt is the one that starts at 0xffff, which catalogues call IBM-3740; their CCITT is crc-16-kermit. The code ft8 goes with crc-14-ft8.
    List Size: how many words to try; of a block code, whole packets. 0 is the most that lets noise pass under once in 1,000 packets: 64 for a CRC of 16 bits.
    Packed: eight bits to a byte, in the CRC's bit order or highest first; or else one.
    Other Options: a dictionary of the manual's other options, such as {'start_state': 5}. {'clip': None} turns off a convolutional code's clipping of spikes.

file_format: 1
