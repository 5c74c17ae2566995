# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_mimo_fading_channel
label: MIMO Fading Channel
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
-   id: noise_variance
    label: Noise Variance
    dtype: real
    default: '0.02'
-   id: coherence
    label: Coherence
    dtype: int
    default: '1'
-   id: seed
    label: Seed
    category: Options
    dtype: int
    default: '0'
    hide: part
-   id: channel_tag
    label: Channel Tag
    category: Options
    dtype: string
    default: ''
    hide: ${ 'none' if channel_tag else 'part' }

inputs:
-   label: in
    domain: stream
    dtype: complex
    vlen: ${ transmit }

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
        mldecode.mimo_fading_channel(
            ${transmit}, ${receive}, ${noise_variance},
            coherence=${coherence}, seed=${seed}, channel_tag=${channel_tag})
    callbacks:
    - set_noise_variance(${noise_variance})

documentation: |-
    Simulates Rayleigh block fading and Gaussian noise between several antennas. Connect vectors with a sample for each transmit antenna to the input, and "out" to a MIMO Channel Estimator or Sphere Detector. For a detector that knows the true channel, connect H to it too.

    Noise Variance: This is for one complex sample. For an SNR in dB, type transmit / 10 ** (snr / 10) with your own values.

    Coherence: The channel stays the same for this many vectors. With pilots, make it a whole number of frames.

    Channel Tag: Type "channel" to pass the true channel to a Sphere Detector without the port H.

file_format: 1
