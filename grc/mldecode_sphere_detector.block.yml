# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_sphere_detector
label: MIMO Sphere Detector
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
-   id: constellation
    label: Constellation
    dtype: enum
    default: 16qam
    options: [bpsk, qpsk, 8psk, 16psk, 16qam, 64qam, 256qam, custom]
    option_labels: [BPSK, QPSK, 8-PSK, 16-PSK, 16-QAM, 64-QAM, 256-QAM, Custom]
    option_attributes:
        bits: [1, 2, 3, 4, 4, 6, 8, 0]
-   id: points
    label: Points or Object
    dtype: raw
    default: '[-1, 1]'
    hide: ${ 'none' if constellation == 'custom' else 'all' }
-   id: soft
    label: Output
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: ['Symbol indices', 'Soft bits']
-   id: noise_variance
    label: Noise Variance
    dtype: raw
    default: '0.1'
    hide: ${ 'none' if soft == 'True' or algorithm in ('sphere', 'mmse') else 'all' }
-   id: algorithm
    label: Algorithm
    category: Options
    dtype: enum
    default: auto
    options: [auto, sphere, dijkstra, zf, mmse]
    option_labels: [Automatic, Sphere, Dijkstra, Zero forcing, MMSE]
    hide: ${ 'part' if algorithm == 'auto' else 'none' }
-   id: ordering
    label: Ordering
    category: Options
    dtype: enum
    default: sorted-qr
    options: [sorted-qr, none, norm, optimal]
    option_labels: [Sorted QR, None, Norm, Optimal]
    hide: part
-   id: clip
    label: Clip
    category: Options
    dtype: real
    default: '12'
    hide: ${ 'none' if soft == 'True' else 'all' }
-   id: max_work
    label: Max Work
    category: Options
    dtype: int
    default: '100000'
    hide: part
-   id: channel
    label: Channel
    category: Options
    dtype: raw
    default: None
    hide: ${ 'part' if channel is None else 'none' }
-   id: channel_tag
    label: Channel Tag
    category: Options
    dtype: string
    default: channel
    hide: part
-   id: noise_tag
    label: Noise Tag
    category: Options
    dtype: string
    default: noise_variance
    hide: part

inputs:
-   label: in
    domain: stream
    dtype: complex
    vlen: ${ receive }
-   label: H
    domain: stream
    dtype: complex
    vlen: ${ receive * transmit }
    optional: true
-   id: channel
    domain: message
    optional: true
-   id: noise_variance
    domain: message
    optional: true

outputs:
-   label: out
    domain: stream
    dtype: ${ 'float' if soft == 'True' else 'byte' }
    vlen: ${ transmit * (1 if soft == 'False' else int(constellation.bits) or (points.bits_per_symbol() if hasattr(points, 'arity') else len(points).bit_length() - 1)) }
-   id: stats
    domain: message
    optional: true

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: |-
        mldecode.sphere_detector(
            ${transmit}, ${receive}, ${ points if constellation == 'custom' else repr(str(constellation)) },
            algorithm='${algorithm}', ordering='${ordering}', soft=${soft},
            noise_variance=${noise_variance}, clip=${clip}, max_work=${max_work},
            channel=${channel}, channel_tag=${channel_tag}, noise_tag=${noise_tag})
    callbacks:
    - set_noise_variance(${noise_variance})
    - set_clip(${clip})
    - set_channel(${channel})

documentation: |-
    Finds the most likely symbols that several antennas sent at once. Connect a MIMO Channel Estimator to "in", or connect the received vectors to "in" and their channel to H. With soft bits as the output, connect Vector to Stream and then a Viterbi Decoder to "out".

    Constellation: The named ones are Gray-coded with unit energy. At the transmitter, give Chunks to Symbols the table mldecode.constellation_points("16qam"). Custom takes a list of points or a constellation object.

    Output: Soft bits are log-likelihood ratios (LLRs), and a positive one means 1.

    Noise Variance: This is for one complex sample. The Channel Estimator's tags replace it.

    Algorithm: Automatic, Sphere and Dijkstra are exact, and Dijkstra has no soft output. Zero forcing and MMSE are for comparison.

    Clip: No LLR is larger than this. A lower value is faster, and float("inf") gives exact max-log LLRs.

    Max Work: After this many tree nodes for one vector, the best answer so far comes out.

    Channel: For a fixed channel, type its matrix here.

    The port "stats" reports items, work_per_item, uncertified and rejected.

file_format: 1
