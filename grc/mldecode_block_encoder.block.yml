# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_block_encoder
label: Block Code Encoder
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
-   id: stream
    label: Ports
    category: Options
    dtype: enum
    default: auto
    options: [auto, 'True', 'False']
    option_labels: [Automatic, Streams, Vectors]
    hide: ${ 'part' if stream == 'auto' else 'none' }
-   id: length_tag
    label: Length Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }

inputs:
-   domain: stream
    dtype: byte
    vlen: ${ mldecode._companion.word_vector_length('k', locals()) }
    optional: true
-   domain: message
    id: pdus
    optional: true

outputs:
-   domain: stream
    dtype: byte
    vlen: ${ mldecode._companion.word_vector_length('n', locals()) }
    optional: true
-   domain: message
    id: pdus
    optional: true

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        <% from gnuradio.mldecode._companion import takes_streams %>\
        mldecode.block_encoder(
            % if source == 'name':
            ${code_name},
            % elif source == 'file':
            mldecode.read_code(${path}, '${kind}'),
            % else:
            ${code},
            % endif
            stream=${takes_streams(id, stream)},
            length_tag=${length_tag})

documentation: |-
    Adds the parity of a binary linear block code or a Reed-Solomon code. Connect bits to the input, one to a byte, and the output to a modulator. For packets, connect bit PDUs of whole words to "pdus" instead.

    Code From: The code is a name, a file or an expression, as in the Block Code Decoder. For Reed-Solomon, each byte has its highest bit first.

    Ports: Automatic makes them streams or vectors, to match what you connect.

    Length Tag: For a tagged stream, type its key, such as packet_len. Lengths come out rescaled, and items outside packets are dropped. Zeros fill the last word of a packet.

file_format: 1
