# SPDX-License-Identifier: GPL-3.0-or-later

# ./run test-avx512: runs the AVX-512 kernels under emulation. Sourced after prepare.sh.

linux=$build/avx512/linux

# Only unpacked, so that this machine's own way of booting stays as it is.
unpack_linux() {
    [[ ! -s $linux ]] || return 0
    say "unpacking Debian's Linux into $linux"
    local downloads=$build/avx512/apt package
    rm -rf "$downloads"
    mkdir -p "$downloads/lists/partial"
    local own=(-o Dir::State::lists="$downloads/lists" -o Dir::Cache="$downloads"
        -o APT::Sandbox::User="$(id -un)")
    apt-get -qq "${own[@]}" update
    package=$(apt-cache "${own[@]}" depends "$(packages_of avx512-linux)" |
        awk '$1 == "Depends:" && $2 ~ /^linux-image/ { print $2 }')
    (cd "$downloads" && apt-get -qq "${own[@]}" download "$package")
    dpkg-deb --extract "$downloads"/*.deb "$downloads/files"
    mv "$downloads"/files/boot/vmlinuz-* "$linux"
    rm -rf "$downloads"
}

test_avx512() {
    [[ $(uname -m) == x86_64 ]] || { say "only an x86-64 build has AVX-512 kernels"; return 1; }
    prepare build avx512
    exclusively unpack_linux
    cd "$root"
    "$python" -m scripts.avx512.check "$build" "$linux"
}
