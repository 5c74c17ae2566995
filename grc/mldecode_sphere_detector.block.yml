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
-   id: algorithm
    label: Algorithm
    dtype: enum
    default: auto
    options: [auto, sphere, dijkstra, zf, mmse]
    option_labels: [Auto, Sphere, Dijkstra, Zero forcing, MMSE]
-   id: ordering
    label: Ordering
    dtype: enum
    default: sorted-qr
    options: [sorted-qr, none, norm, optimal]
    option_labels: [Sorted QR, None, Norm, Optimal]
    hide: part
-   id: noise_variance
    label: Noise Variance
    dtype: raw
    default: '0.1'
    hide: ${ 'none' if soft == 'True' or algorithm in ('sphere', 'mmse') else 'all' }
-   id: clip
    label: Clip
    dtype: real
    default: '12'
    hide: ${ 'none' if soft == 'True' else 'all' }
-   id: max_work
    label: Max Work
    dtype: int
    default: '100000'
    hide: part
-   id: channel
    label: Channel
    dtype: raw
    default: None
    hide: ${ 'part' if channel is None else 'none' }
-   id: channel_tag
    label: Channel Tag
    dtype: string
    default: channel
    hide: part
-   id: noise_tag
    label: Noise Tag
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
    Finds the most likely symbols that several antennas sent at once.

    In: vectors with a sample from each receive antenna.
    Out: a point's index for each transmit antenna, or their bits' log-likelihood ratios (positive means 1), ready for a Viterbi decoder after Vector to Stream.

    The channel has a row of entries for each receive antenna. It comes from the input H if that is connected, and else from the latest of the Channel parameter, a message, or a tag such as the MIMO Channel Estimator adds. Until there is one, the output is zeros.

    Constellation: the named ones are Gray-coded with unit energy; give Chunks to Symbols the table mldecode.constellation_points("16qam"). Custom takes a list of points or a constellation object.
    Algorithm: Auto, Sphere and Dijkstra are exact. Zero forcing and MMSE are for comparison. Dijkstra has no soft output.
    Noise Variance: of one complex sample: a number, or a list with one for each receive antenna. Tags and messages replace it.
    Clip: the largest ratio. Lower is faster; float("inf") gives exact max-log ratios.
    Max Work: tree nodes for each vector, after which the best answer so far comes out.

    The port stats reports items, work_per_item, uncertified and rejected.

file_format: 1
