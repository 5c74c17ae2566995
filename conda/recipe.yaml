# The conda package, for rattler-build. docs/installing.md has the commands.

package:
  name: gr-mldecode
  version: 0.1.0

source:
  path: ..

build:
  number: 0
  skip: win
  script:
    - cmake -B build -G Ninja $CMAKE_ARGS -DCMAKE_INSTALL_PREFIX="$PREFIX" -DPYTHON_EXECUTABLE="$PYTHON"
    - cmake --build build --parallel "$CPU_COUNT"
    - cmake --install build --strip

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
  host:
    - gnuradio-core >=3.10.5,<3.11
    # This chooses a build of GNU Radio beside which Companion can be installed.
    - gnuradio-grc
    - libhwy >=1.0
    - python >=3.10
    - pybind11
    # This holds pybind11 to the ABI that GNU Radio was built with.
    - pybind11-abi
    # GNU Radio's headers use these.
    - fmt
    - gmp
    - libboost-devel
    - spdlog
    - volk
    # Configuring checks that these import.
    - matplotlib-base
    - numpy
    - pysoundfile
    - pyyaml
    - scipy
    - tqdm
  run:
    - gnuradio-core
    - python
    - matplotlib-base
    - numpy
    - pysoundfile
    - pyyaml
    - scipy
    - tqdm
  ignore_run_exports:
    from_package:
      - gnuradio-grc

tests:
  - script:
      - python tests/support/first_use.py
    files:
      source:
        - tests/support/first_use.py

about:
  summary: Soft-decision maximum-likelihood decoders for GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
