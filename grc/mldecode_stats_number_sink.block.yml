# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_stats_number_sink
label: QT GUI Stats Number Sink
category: '[ML Decode]/Statistics'
flags: [python]

parameters:
-   id: figures
    label: Figures
    dtype: string
    default: auto
    options: [auto]
    option_labels: [Automatic]
-   id: title
    label: Title
    dtype: string
    default: ''
    hide: ${ 'none' if title else 'part' }
-   id: maximum
    label: Bar Maximum
    dtype: real
    default: '0'
    options: ['0']
    option_labels: [No bars]
    hide: ${ 'none' if maximum else 'part' }
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: message
    id: stats

asserts:
-   >-
    ${ mldecode._companion.check(
    lambda: (mldecode._stats.figure_names(figures), mldecode._stats.bar_length(maximum))) }

templates:
    imports: |-
        from gnuradio import mldecode
        from PyQt5 import Qt
        from PyQt5 import sip
    make: |-
        <% widget = 'self._%s_win' % id %>\
        mldecode.stats_number_sink(${figures}, title=${title}, maximum=${maximum})
        ${widget} = sip.wrapinstance(self.${id}.qwidget(), Qt.QWidget)
        ${gui_hint() % widget}

documentation: |-
    Shows a block's statistics in the flowgraph's window. Connect the port "stats" of any ML Decode block to it.

    Figures: Automatic shows those that matter for the block, such as a deframer's frames and Es/N0. To choose your own, type their names with commas between them. Each block's help lists its names. A figure that the block lacks shows as nan, and the console lists those that it has.

    Bar Maximum: Type a number to draw each figure as a bar too.

file_format: 1
