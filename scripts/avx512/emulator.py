# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs one command on a Skylake-X that Bochs emulates, under Debian's Linux and with no network.

The machine boots from a CD image. Its only files are copies of the host's, at the same paths.
"""

import os
import shlex
import shutil
import subprocess
from collections.abc import Iterable
from pathlib import Path

LONGEST_SECONDS = 3600
BOOT_LOADER = ("/usr/lib/ISOLINUX/isolinux.bin", "/usr/lib/syslinux/modules/bios/ldlinux.c32")
# Bochs 2.7 misreports the size of the registers that these three features save, and Linux would
# then turn AVX off.
LINUX_OPTIONS = "clearcpuid=xsaves,xsavec,pku console=ttyS0,115200 quiet mitigations=off panic=-1"
MACHINE = """\
megs: 1024
cpu: model=corei7_skylake_x, ips=50000000, reset_on_triple_fault=0
clock: sync=none, time0=utc
ata0-master: type=cdrom, path=boot.iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=console.txt
com2: enabled=1, mode=file, dev=output.txt
display_library: term
sound: driver=dummy
speaker: enabled=0
log: bochs.log
error: action=ignore
panic: action=fatal
"""
INIT = """\
#!/busybox sh
/busybox mkdir -p /proc /dev
/busybox mount -t proc proc /proc
/busybox mount -t devtmpfs dev /dev
/busybox stty -F /dev/ttyS1 115200 raw
/busybox env {command} >/dev/ttyS1
/busybox sleep 1
/busybox poweroff -f
"""


def copy_with_links(path: Path, root: Path) -> None:
    """Also copies each link on the way to the file."""
    here = Path("/")
    for part in path.parts[1:]:
        here = here.parent if part == ".." else here / part
        copy = root / here.relative_to("/")
        if here.is_symlink():
            if not copy.is_symlink():
                copy.symlink_to(here.readlink())
                copy_with_links(here.parent / here.readlink(), root)
            here = here.resolve()
        elif here.is_dir():
            copy.mkdir(exist_ok=True)
        elif not copy.exists():
            shutil.copy2(here, copy)


def with_library_names(files: set[Path]) -> set[Path]:
    """A program asks for a library by the name of a link beside it."""
    folders = {file.parent for file in files} | {Path("/usr/lib/x86_64-linux-gnu")}
    links = (link for folder in folders for link in folder.glob("*.so*") if link.is_symlink())
    return files | {link for link in links if link.resolve() in files}


def write_boot_image(folder: Path, linux: Path, command: list[str], files: Iterable[Path]) -> None:
    root, disc = folder / "root", folder / "disc"
    root.mkdir()
    disc.mkdir()
    loader = map(Path, ("/lib64/ld-linux-x86-64.so.2", "/etc/ld.so.cache", "/lib"))
    for file in (*with_library_names(set(files)), *loader):
        copy_with_links(file, root)
    shutil.copy("/bin/busybox", root)
    (root / "init").write_text(INIT.format(command=shlex.join(command)))
    (root / "init").chmod(0o755)
    names = "\n".join(str(path.relative_to(root)) for path in sorted(root.rglob("*"))).encode()
    pack = ["cpio", "--create", "--format=newc", "--quiet"]
    archive = subprocess.check_output(pack, input=names, cwd=root)
    # Reading the disc is slow, and of Linux's formats this is the quickest to unpack.
    subprocess.run(["lz4", "-q", "-l", "-3", "-", disc / "initrd"], input=archive, check=True)
    shutil.copy(linux, disc / "linux")
    for part in BOOT_LOADER:
        shutil.copy(part, disc)
    (disc / "isolinux.cfg").write_text(f"default linux initrd=initrd {LINUX_OPTIONS}\n")
    booting = ["-b", "isolinux.bin", "-no-emul-boot", "-boot-load-size", "4", "-boot-info-table"]
    burn = ["xorriso", "-report_about", "SORRY", "-as", "mkisofs", "-o", "boot.iso", *booting]
    subprocess.run([*burn, "disc"], cwd=folder, check=True)
    shutil.rmtree(root)
    shutil.rmtree(disc)


def run_emulated(folder: Path, linux: Path, command: list[str], files: Iterable[Path]) -> str:
    """Returns the standard output. `command` is as for env; `folder` is emptied, and gets logs."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    write_boot_image(folder, linux, command, files)
    (folder / "bochsrc").write_text(MACHINE)
    # Debian's Bochs starts in its debugger, and ends with a failure even when powered off.
    (folder / "debugger").write_text("continue\nquit\n")
    with (folder / "screen.txt").open("wb") as screen:
        subprocess.run(
            ["bochs-bin", "-q", "-f", "bochsrc", "-rc", "debugger"],
            cwd=folder,
            env={**os.environ, "TERM": "dumb"},
            stdin=subprocess.DEVNULL,
            stdout=screen,
            stderr=screen,
            timeout=LONGEST_SECONDS,
            check=False,
        )
    output = folder / "output.txt"
    return output.read_text() if output.exists() else ""
