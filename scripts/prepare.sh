# SPDX-License-Identifier: GPL-3.0-or-later

# Sourced by ./run, which sets $root, $build and $python. Standard input and output belong to
# the user's command, so nothing here reads the one or writes the other.

say() { echo "run: $*" >&2; }

packages_of() {
    local group
    for group in "$@"; do
        awk -v group="$group" '$1 == group { for (i = 2; i <= NF; i++) print $i }' \
            "$root/scripts/packages.txt"
    done
}

install_packages() {
    local wanted installed missing
    wanted=$(packages_of "$@")
    if ! command -v apt-get >/dev/null; then
        [[ -e $build/build.ninja ]] ||
            say "no apt here; install your system's equivalents of:" $wanted
        return
    fi
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' $wanted 2>/dev/null |
        awk '$1 == "installed" { print $2 }') || true
    missing=$(grep -vxF -e "$installed" <<<"$wanted") || return 0

    local as_root=()
    if ((EUID != 0)); then
        command -v sudo >/dev/null || { say "as root, run: apt-get install" $missing; exit 1; }
        as_root=(sudo)
    fi
    say "installing" $missing
    local apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive
        apt-get -q -o DPkg::Lock::Timeout=300)
    "${apt[@]}" update || say "apt-get update failed; trying the package lists at hand"
    "${apt[@]}" install -y --no-install-recommends $missing ||
        { say "apt could not install them; docs/installing.md lists the systems that work"; exit 1; }
    # A new package may be an optional one that the last configuration did not find.
    rm -f "$build/build.ninja"
}

# Takes the build folder, the target, and options for CMake.
build_changes() {
    local folder=$1 target=$2
    shift 2
    # A moved or copied checkout holds a cache that points to its old place.
    grep -qsxF "CMAKE_HOME_DIRECTORY:INTERNAL=$root" "$folder/CMakeCache.txt" ||
        rm -rf "$folder/CMakeCache.txt" "$folder/build.ninja" "$folder/python"
    if [[ ! -e $folder/build.ninja ]]; then
        say "configuring"
        # shellcheck disable=SC2086
        cmake -S "$root" -B "$folder" -G Ninja --log-level=WARNING -DPYTHON_EXECUTABLE="$python" \
            "$@" ${MLDECODE_CMAKE_OPTIONS:-} | sed '/^-- /d'
    fi
    ninja -C "$folder" "$target" 2>&1 | awk '
        /^ninja: (Entering|no work)|Re-checking globbed/ { next }
        /^\[[0-9]+\/[0-9]+\] Linking|^\[[0-9]*0\// { print "run: building " $1; fflush(); next }
        !/^\[[0-9]+\/[0-9]+\]|^-- / { print; fflush() }'
}

install_linters() {
    local venv=$build/linters pins=$root/scripts/linters.txt
    cmp -s "$pins" "$venv/linters.txt" && "$venv/bin/mypy" --version >/dev/null 2>&1 && return
    say "installing the linters into $venv:" $(<"$pins")
    "$python" -m venv --clear "$venv"
    "$venv/bin/pip" install --quiet -r "$pins"
    cp "$pins" "$venv/linters.txt"
} </dev/null >&2

# Sphinx imports the module, so this venv sees the system's packages.
install_sphinx() {
    local venv=$build/sphinx pins=$root/scripts/manual/requirements.txt
    cmp -s "$pins" "$venv/requirements.txt" && return
    say "installing Sphinx into $venv:" $(<"$pins")
    "$python" -m venv --clear --system-site-packages "$venv"
    PYTHONPATH="" "$venv/bin/pip" install --quiet -r "$pins"
    cp "$pins" "$venv/requirements.txt"
}

install_sigmf() {
    local pins=$root/scripts/python-packages.txt site=$build/site
    cmp -s "$pins" "$site/installed.txt" && return
    say "installing sigmf into $site"
    rm -rf "$site"
    "$python" -m pip install --quiet --root-user-action=ignore --no-deps --target "$site" -r "$pins"
    cp "$pins" "$site/installed.txt"
}

# Takes the groups of scripts/packages.txt that the command needs.
install_groups() {
    install_packages "$@"
    [[ " $* " != *" sigmf "* ]] || install_sigmf
    [[ " $* " != *" docs "* ]] || install_sphinx
}

# Runs its arguments. The lock lets both ends of "./run encode | ./run decode" start at once.
exclusively() {
    mkdir -p "$build"
    {
        flock 9
        "$@"
    } 9>"$build/.lock" </dev/null >&2
}

use_build() {
    export MLDECODE_BUILT=$1
    export PYTHONPATH=$1/python:$build/site${PYTHONPATH:+:$PYTHONPATH}
    export GRC_BLOCKS_PATH=$root/grc${GRC_BLOCKS_PATH:+:$GRC_BLOCKS_PATH}
}

# The tests start hundreds of Pythons. Without bytecode each compiles the package again, and
# OpenBLAS's idle threads spin on cores that other tests want.
start_python_quickly() {
    unset PYTHONDONTWRITEBYTECODE
    export OPENBLAS_NUM_THREADS=1
}

prepare() {
    exclusively install_groups "$@"
    exclusively build_changes "$build" all
    use_build "$build"
}
