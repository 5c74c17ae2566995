# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_mimo_channel_estimator
label: MIMO Channel Estimator
category: '[ML Decode]/MIMO'
flags: [python]

parameters:
-   id: transmit
    label: Transmit Antennas
    dtype: int
    default: '2'
-   id: receive
    label: Receive Antennas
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
    vlen: ${ receive }

outputs:
-   label: out
    domain: stream
    dtype: complex
    vlen: ${ receive }
-   label: H
    domain: stream
    dtype: complex
    vlen: ${ receive * transmit }
    optional: true

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        mldecode.mimo_channel_estimator(
            ${transmit}, ${receive}, ${data_length}, pilots=${pilots}, frame_tag=${frame_tag},
            length_tag=${length_tag})

documentation: |-
    Measures a MIMO channel from the pilots that a MIMO Pilot Inserter sent, and removes them. Connect vectors with a sample from each receive antenna to the input, and "out" to a MIMO Sphere Detector. The detector reads the estimate from tags, so the port H may stay open.

    Give Transmit Antennas, Data Vectors per Frame and Pilots the same values as in the Pilot Inserter.

    Frame Tag: Leave this empty if the stream begins with a frame and has no gaps.

    Length Tag: For a tagged stream, type its key, such as packet_len. Lengths come out rescaled, and items outside packets are dropped.

file_format: 1
