# SPDX-License-Identifier: GPL-3.0-or-later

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
        crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm, crc-14-ft8]
    option_labels: [None, crc-16-ccitt, crc-16-kermit, crc-16-x25, crc-16-lte, crc-16-arc,
        crc-16-m17, crc-24-lte-a, crc-24-lte-b, crc-24-nr-c, crc-24q, crc-32, crc-32c, crc-40-gsm,
        crc-14-ft8]
-   id: feedback
    label: Feedback
    category: Options
    dtype: raw
    default: None
    hide: ${ 'all' if source != 'polys' else 'none' if feedback else 'part' }
-   id: list_size
    label: List Size
    category: Options
    dtype: int
    default: '0'
    options: ['0']
    option_labels: [Automatic]
    hide: ${ 'none' if list_size else 'part' }
-   id: discard_crc
    label: Discard CRC
    category: Options
    dtype: bool
    default: 'False'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'none' if discard_crc else 'part' }
-   id: packed
    label: Packed
    category: Options
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
    hide: ${ 'part' if packed else 'none' }
-   id: algorithm
    label: Algorithm
    category: Options
    dtype: string
    default: auto
    options: [auto, full, lazy, sequential, a-star, osd]
    option_labels: [Automatic, Full trellis, Lazy, Sequential, A*, Ordered statistics]
    hide: ${ 'part' if algorithm == 'auto' else 'none' }
-   id: options
    label: Other Options
    category: Options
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
    Decodes packets and checks their CRC, in place of an FEC Async Decoder and a CRC Check. Connect float PDUs of soft bits to "in", and take the good packets from "ok". When the most likely word fails the CRC, the next most likely ones are tried, which gains about 1 dB.

    The soft bits may have any gain. A positive one means 1, and 0 means erased. A message that is not such a PDU is logged and dropped. In the output's metadata, rank is the number of words that were more likely, and certified and work are added too.

    Code: Choose a convolutional or a block code, or type any name that "gr-mldecode codes" shows. To work with GNU Radio's CC definitions and their default polynomials [79, 109], choose ccsds-uninverted.

    Polynomials: Write them as in the CC definitions. With Textbook Octal, [79, 109] is written [171, 133].

    Frame Ends: Match this to the Streaming Behavior of the encoder's definition. It applies only to convolutional codes.

    CRC: Choose a name, or type parameters such as width=16,poly=0x8005,init=0xffff,refin=true. Either may be followed by bit_order=lsb, by byte_order=big or little, and by scrambler=ccsds, pn9 or 0x and its bytes. crc-16-ccitt starts at 0xffff, and catalogues call it IBM-3740; their CCITT is crc-16-kermit. The code ft8 goes with crc-14-ft8.

    List Size: The decoder tries this many words, or this many whole packets of a block code. Automatic is the most that lets noise pass less than once in 1,000 packets, which is 64 for a 16-bit CRC.

    Packed: Each byte holds eight bits, in the CRC's bit order or else with the highest first.

    Other Options: This dictionary takes the manual's other options, such as {'start_state': 5}. {'clip': None} turns off a convolutional code's clipping of spikes.

    The port "stats" reports items, ok, rescued, failed, failure_rate, work_per_item, uncertified and dropped_pdus.

file_format: 1
