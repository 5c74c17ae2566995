# SPDX-License-Identifier: GPL-3.0-or-later

# ./run test-sanitized: a second build, under AddressSanitizer and UBSan. Sourced after prepare.sh.

quick_tests=(tests/test_contract.py tests/fec/test_packets.py tests/conv/test_{blocks,sync}.py
    tests/block/test_blocks.py tests/cck/test_demodulator.py tests/wifi/test_wifi_blocks.py
    tests/mimo/test_soft_detection.py)

test_sanitized() {
    # Highway forces inlining, which under a sanitizer takes many minutes to compile.
    local flags="-Og -g1 -Dalways_inline=unused -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS"
    flags+=" -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
    local options=(-DCMAKE_BUILD_TYPE=None -DCMAKE_CXX_FLAGS="$flags") folder
    if [[ ${1:-} == --quick ]]; then
        # Only the library is built again, for fewer instruction sets, under the usual bindings.
        shift
        set -- -o testpaths="${quick_tests[*]}" "$@"
        folder=$build/sanitized-quick
        prepare "${test_groups[@]}"
        exclusively build_changes "$folder" gnuradio-mldecode "${options[@]}" \
            -DMLDECODE_DISABLED_TARGETS="HWY_AVX2|HWY_AVX3"
        export LD_LIBRARY_PATH=$folder/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    else
        folder=$build/sanitized
        exclusively install_groups "${test_groups[@]}"
        exclusively build_changes "$folder" all "${options[@]}"
        use_build "$folder"
    fi

    # Python is not built with the sanitizer, which must be loaded first and needs the C++ library
    # by then to follow exceptions. Python also never frees all its memory.
    export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1:handle_abort=1
    ASAN_OPTIONS+=:log_path=\"$folder/report\"
    # GCC's UBSan writes no file, so it aborts, and that goes into the other's report.
    export UBSAN_OPTIONS=abort_on_error=1:log_path=\"$folder/report\"
    rm -f "$folder"/report.*
    start_python_quickly
    cd "$root"
    local status=0
    local sanitized=(env LD_PRELOAD="$(c++ -print-file-name=libasan.so) libstdc++.so.6" "$python")
    "${sanitized[@]}" -c 'from gnuradio import mldecode; print(open("/proc/self/maps").read())' |
        grep -F "$folder/lib/" >/dev/null || { say "Python does not load $folder/lib"; return 1; }
    # UBSan writes to descriptor 2, which would be lost with the process if pytest captured it.
    "${sanitized[@]}" -m pytest --capture=sys -m "not measures_memory and not installs" "$@" ||
        status=$?
    # A report counts even if it came from a process that a test expected to fail.
    if compgen -G "$folder/report.*" >/dev/null; then
        cat "$folder"/report.* >&2
        return 1
    fi
    return $status
}
