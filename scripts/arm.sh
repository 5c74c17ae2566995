# SPDX-License-Identifier: GPL-3.0-or-later

# ./run test-arm: cross-compiles against Debian's arm64 packages, which are only unpacked into the
# build folder, and runs the same tests in their Python under qemu-user. Sourced after prepare.sh.

arm=$build/arm
sysroot=$arm/sysroot
decoder_tests=(tests/test_instruction_set.py tests/conv/test_{frames,streams,sync,blocks}.py
    tests/block/test_{arrays,algorithms,exactness}.py tests/cck/test_demodulator.py
    tests/wifi/test_reception.py
    tests/mimo/test_{hard,soft}_detection.py)
# Statistics over long signals, which take minutes each when emulated.
too_long="error_rate or excess_of_errors or lost_in_noise or (test_reception and not neon)"

unpack_arm_packages() {
    local wanted
    wanted=$(packages_of sysroot sysroot-alone)
    [[ $wanted != "$(cat "$sysroot/packages.txt" 2>/dev/null)" ]] || return 0
    say "unpacking Debian's arm64 packages into $sysroot"
    rm -rf "$sysroot"
    mkdir -p "$arm"/apt/{lists,archives}/partial "$sysroot"
    : >"$arm/apt/status"
    # A state of its own leaves the machine's packages and architectures as they are.
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State="$arm/apt" -o Dir::State::status="$arm/apt/status" -o Dir::Cache="$arm/apt"
        -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends $(packages_of sysroot)
    (cd "$arm/apt/archives" && "${apt[@]}" download $(packages_of sysroot-alone))
    find "$arm/apt/archives" -name '*.deb' -exec dpkg-deb --extract {} "$sysroot" \;
    rm -rf "$arm/apt"

    # What the packages' scripts would do, and what a chroot would make of absolute links.
    local libraries=$sysroot/usr/lib/aarch64-linux-gnu link
    ln -sf blas/libblas.so.3 lapack/liblapack.so.3 "$libraries"
    find "$sysroot" -lname '/*' | while read -r link; do
        ln -sfnr "$sysroot$(readlink "$link")" "$link"
    done
    echo "$wanted" >"$sysroot/packages.txt"
}

# -0 makes this script sys.executable, so that the tests' subprocesses are emulated too.
write_arm_python() {
    cat >"$sysroot/usr/bin/emulated-python" <<'SCRIPT'
#!/bin/sh
bin=$(dirname "$0")
exec qemu-aarch64 -cpu cortex-a72 -L "$bin/../.." -0 "$0" "$bin/python3" "$@"
SCRIPT
    chmod +x "$sysroot/usr/bin/emulated-python"
}

on_arm() {
    PYTHONPATH=$arm/build/python MLDECODE_ISA=${isa:-neon} "$sysroot/usr/bin/emulated-python" "$@"
}

# The same seeded inputs through the integer kernels, here and on NEON.
compare_with_this_machine() {
    local decisions=$root/tests/support/decisions.py
    "$python" "$decisions" >"$arm/here.txt"
    on_arm "$decisions" >"$arm/neon.txt"
    diff "$arm/here.txt" "$arm/neon.txt"
    say "$(wc -l <"$arm/neon.txt") cases give the same bits here and on NEON"
}

# QEMU lists the code that it runs. Nothing but the Viterbi kernels adds bytes with saturation.
count_saturating_additions() {
    QEMU_LOG=in_asm isa=$1 on_arm -c 'from gnuradio import mldecode as ml
ml.decode(ml.conv_code("ccsds"), [1, -1, 0.1] * 4000, "full")' 2>&1 |
        grep -c 'uqadd *v[0-9]*\.16b' || true
}

prove_neon_runs() {
    local neon scalar
    neon=$(count_saturating_additions neon)
    scalar=$(count_saturating_additions scalar)
    say "saturating NEON additions that ran: $neon, and $scalar with MLDECODE_ISA=scalar"
    ((neon > scalar))
}

test_arm() {
    prepare build arm
    exclusively unpack_arm_packages
    write_arm_python
    python=$sysroot/usr/bin/emulated-python exclusively build_changes "$arm/build" all \
        -DCMAKE_TOOLCHAIN_FILE="$root/cmake/aarch64.cmake" -DCMAKE_SYSROOT="$sysroot"
    cd "$root"
    prove_neon_runs
    compare_with_this_machine
    on_arm -m pytest -m "not measures_memory" -k "not ($too_long)" \
        -o testpaths="${decoder_tests[*]}" "$@"
}
