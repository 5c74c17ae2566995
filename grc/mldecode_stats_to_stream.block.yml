# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_stats_to_stream
label: Stats to Stream
category: '[ML Decode]/Statistics'
flags: [python]

parameters:
-   id: figures
    label: Figures
    dtype: string
    default: work_per_item

inputs:
-   domain: message
    id: stats

outputs:
-   domain: stream
    dtype: float
    multiplicity: ${ len(str(figures).replace(',', ' ').split()) }

asserts:
-   ${ mldecode._companion.check() }

templates:
    imports: from gnuradio import mldecode
    make: mldecode.stats_to_stream(${figures})

documentation: |-
    Turns a block's statistics into streams of floats, at up to ten values a second. Connect the port "stats" of any ML Decode block to the input, and each output to a plot or a file. To see plain numbers, use the QT GUI Stats Number Sink instead.

    Figures: Type their names with commas between them. Every decoder has items, work_per_item and uncertified, and its help lists the others.

file_format: 1
