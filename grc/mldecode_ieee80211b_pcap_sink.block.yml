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
  Writes the Wi-Fi Receiver's or the 802.11b Receiver's frames to a pcap file with radiotap headers, for Wireshark. Each frame is written as it arrives. An existing file is replaced.

  File: may be a named pipe, for a live view with "wireshark -k -i PIPE". The flowgraph then waits for the reader.

  Frequency: the channel's centre, or 0 to leave it out.

file_format: 1
