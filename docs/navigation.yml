# The site's side bar, below the README. ./run docs fails if a page of docs/ is not listed here.
Getting started: [installing, tutorial, examples, migrating]
Satellites: [receiving, demodulator, frames, links]
Decoders: [soft-bits, convolutional, sync, packets, block-codes, reed-solomon]
MIMO and Wi-Fi: [mimo, wifi, cck]
Tools: [command-line, simulation]
# These two are generated from grc/ and from the docstrings.
Reference: [reference/blocks, reference/python]
Measurements: [performance, limits]
The papers:
- papers/lazy-viterbi
- papers/cck
- papers/priority-first-search
- papers/polar-sphere-decoder
- papers/approximate-ml
- papers/mimo
For developers: [../CONTRIBUTING, architecture, testing]
