# SPDX-License-Identifier: GPL-3.0-or-later

# ./run test-debian: bootstraps a Debian release into the build folder, and runs the README's two
# commands on a copy of the checkout inside it. Sourced after prepare.sh.

systems=$build/debian

# The archive that this machine's apt takes Debian from.
debian_mirror() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p
}

bootstrap() {
    local release=$1 system=$2 mirror
    [[ ! -e $system/bootstrapped ]] || return 0
    [[ -n $(debian_mirror) ]] || apt-get -q update
    mirror=$(debian_mirror)
    [[ -n $mirror ]] || { say "this machine's apt has no source for Debian"; exit 1; }
    say "bootstrapping $release into $system"
    rm -rf --one-file-system "$system"
    unshare --mount debootstrap --variant=minbase --include=ca-certificates \
        "$release" "$system" "$mirror" >"$system.log" || { tail "$system.log"; exit 1; }
    # No package may start a service, and nothing here has to survive a power cut.
    printf '#!/bin/sh\nexit 101\n' | install /dev/stdin "$system/usr/sbin/policy-rc.d"
    echo force-unsafe-io >"$system/etc/dpkg/dpkg.cfg.d/unsafe-io"
    touch "$system/bootstrapped"
}

# Lets apt and pip reach their archives as they do on this machine.
copy_network_settings() {
    local system=$1 file
    for file in /etc/{resolv.conf,hosts,pip.conf,ssl/certs/ca-certificates.crt}; do
        [[ ! -e $file ]] || cp --dereference --remove-destination "$file" "$system$file"
    done
    apt-config dump Acquire | sed -nE '/::(Proxy|Check-)/p' >"$system/etc/apt/apt.conf.d/90outside"
}

# Files are compared by content and dated now, so that just what differs is built again.
copy_checkout() {
    mkdir -p "$1"/checkout/{main,shared}
    rsync --recursive --links --perms --checksum --delete --exclude=/.git \
        --exclude="/$(realpath --relative-to="$root" "$build")" \
        --exclude-from="$root/.gitignore" "$root/" "$1/checkout/main"
}

# Takes the system and a command. The mounts vanish with their namespace.
inside() {
    local system=$1 name settings=(HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin:/sbin:/bin)
    shift
    for name in TERM {http,https,no}_proxy PIP_INDEX_URL MLDECODE_CMAKE_OPTIONS; do
        [[ ! -v $name ]] || settings+=("$name=${!name}")
    done
    # shellcheck disable=SC2016
    unshare --mount bash -ec '
        system=$1 shared=$2
        shift 2
        for folder in /dev /proc /sys; do mount --rbind "$folder" "$system$folder"; done
        [[ ! -d $shared ]] || mount --bind -o ro "$shared" "$system/checkout/shared"
        exec chroot "$system" env -i -C /checkout/main "$@"' \
        inside "$system" "$root/../shared" "${settings[@]}" "$@"
}

test_debian() {
    local release=${1:-}
    if [[ ! $release =~ ^[a-z]+$ ]]; then
        say "test-debian takes the name of a release, such as trixie, and then arguments for pytest"
        exit 2
    fi
    shift
    ((EUID == 0)) || { say "test-debian needs root, for debootstrap and chroot"; exit 1; }
    exclusively install_groups debian
    mkdir -p "$systems"
    local system
    system=$(realpath "$systems")/$release
    exec 8>"$system.lock"
    flock 8
    bootstrap "$release" "$system" </dev/null >&2
    copy_network_settings "$system"
    copy_checkout "$system"
    # The tests take a missing folder as the sign to skip.
    [[ -d $root/../shared ]] || rmdir "$system/checkout/shared"
    (($# > 0)) || inside "$system" ./run demo
    inside "$system" ./run test "$@"
}
