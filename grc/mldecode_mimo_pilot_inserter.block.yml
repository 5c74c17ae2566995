# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_mimo_pilot_inserter
label: MIMO Pilot Inserter
category: '[ML Decode]/MIMO'
flags: [python]

parameters:
-   id: transmit
    label: Transmit Antennas
    dtype: int
    default: '2'
-   id: data_length
    label: Data Vectors per Frame
    dtype: int
    default: '32'
-   id: pilots
    label: Pilots
    category: Options
    dtype: raw
    default: None
    options: [None]
    option_labels: [Automatic]
    hide: ${ 'part' if pilots is None else 'none' }
-   id: frame_tag
    label: Frame Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if frame_tag else 'part' }
-   id: length_tag
    label: Length Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if length_tag else 'part' }

inputs:
-   label: in
    domain: stream
    dtype: complex
    vlen: ${ transmit }

outputs:
-   label: out
    domain: stream
    dtype: complex
    vlen: ${ transmit }

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        mldecode.mimo_pilot_inserter(${transmit}, ${data_length}, pilots=${pilots}, frame_tag=${frame_tag},
            length_tag=${length_tag})

documentation: |-
    Adds the pilots from which a MIMO Channel Estimator measures the channel. Connect vectors with a symbol for each transmit antenna to the input, and the output to the channel.

    Pilots: Automatic sends twice as many DFT pilot vectors as there are transmit antennas. You can type another number, or your own list of vectors.

    Frame Tag: Use the same key in the Channel Estimator, or leave both empty.

    Length Tag: For a tagged stream, type its key, such as packet_len. Lengths come out rescaled, and items outside packets are dropped.

file_format: 1
