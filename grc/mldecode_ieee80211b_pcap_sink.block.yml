# SPDX-License-Identifier: GPL-3.0-or-later

id: mldecode_ieee80211b_pcap_sink
label: Wi-Fi Pcap Sink
category: '[ML Decode]/Wi-Fi'
flags: [python]

parameters:
- id: path
  label: File
  dtype: file_save
  default: frames.pcap
- id: frequency
  label: Frequency (Hz)
  dtype: real
  default: '0'
  options: ['0']
  option_labels: [Unknown]

inputs:
- {domain: message, id: frames}

asserts:
- >-
  ${ mldecode._companion.check(
  lambda: mldecode._wifi.pcap.channel_megahertz(frequency), required=['path']) }

templates:
  imports: from gnuradio import mldecode
  make: mldecode.ieee80211b_pcap_sink(${path}, frequency=${frequency})
  callbacks:
  - set_frequency(${frequency})

documentation: |-
  Saves Wi-Fi frames with radiotap headers, for Wireshark. Connect the port "frames" of a Wi-Fi Receiver or an 802.11b Receiver to it.

  File: An existing file is replaced. For a live view, give a named pipe and run "wireshark -k -i PIPE".

  Frequency: Wireshark shows this as each frame's channel.

file_format: 1
