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
  option_labels: [By the file's suffix, Frames back to back, KISS, CADUs]
- id: append
  label: Append
  dtype: bool
  default: 'False'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
  hide: part
- id: report
  label: Report on Console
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
  Saves a satellite's frames. Connect the Satellite Deframer's port "frames" to it. Each frame is written as it arrives.

  Format: a name that ends in .kiss or .kss gives KISS, which gr_satellites --kiss_in reads, with a timestamp for each frame whose time is known. A name that ends in .cadu gives CADUs, which SatDump reads. Any other gives the frames back to back.

  Append: adds to an existing file, which is otherwise replaced.

  Report on Console: shows the number of frames, the rescued ones and Es/N0, at most once a second.

file_format: 1
