# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_frame_sink
label: Frame Sink
category: '[ML Decode]/Satellite Frames'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: frames.kiss
- id: format
  label: Format
  dtype: enum
  default: auto
  options: [auto, frames, kiss, cadu]
  option_labels: [Automatic, Frames back to back, KISS, CADUs]
- id: append
  label: Append
  category: Options
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: report
  label: Report on Console
  category: Options
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part

inputs:
- {domain: message, id: frames}

asserts:
- >-
  ${ mldecode._companion.check(
  lambda: mldecode._link.sink.file_format(str(path), str(format)), required=['path']) }

templates:
  imports: from gnuradio import mldecode
  make: mldecode.frame_sink(${path}, '${format}', append=${append}, report=${report})

documentation: |-
  Saves a satellite's frames to a file. Connect the Satellite Deframer's port "frames" to it.

  Format: Automatic writes KISS if the file's name ends in .kiss or .kss, and CADUs if it ends in .cadu. Otherwise it writes the frames back to back. gr_satellites --kiss_in reads KISS, and SatDump reads CADUs.

  Append: Choose Yes to keep what the file already holds.

  Report on Console: A running count of the frames is printed, at most once a second.

file_format: 1
