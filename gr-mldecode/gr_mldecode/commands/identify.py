# SPDX-License-Identifier: GPL-3.0-or-later

import argparse
import json

from gnuradio.mldecode._cli import CodeFinder

from .. import diagnosis
from ..code_flags import flags_for
from ..excerpt import Excerpt
from ..formats import SAMPLES, SOFT_BITS, WAVEFORMS, Items
from ..inputs import Input, add_input_arguments, open_input
from ..quantities import hertz
from ..reporting import INTERRUPTED, add_json_argument, say

SUMMARY = "Find out which code or satellite link an input carries, and the flags that decode it."
EXAMPLE = "gr-mldecode identify pass.f32"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_input_arguments(parser, {**SOFT_BITS, **SAMPLES, "cf32": SOFT_BITS["cf32"]})
    parser.add_argument("--sample-rate", type=hertz, metavar="RATE", help="of a raw waveform")
    add_json_argument(parser)


def _demodulated(
    source: Input, waveform: diagnosis.Waveform, given_rate: float | None, is_doubtful: bool
) -> list[diagnosis.Fit]:
    rate = given_rate or source.sample_rate
    if rate is None:
        say(
            "the input looks like a waveform, and not like soft bits; "
            "give --sample-rate to have it demodulated"
        )
        say(f"'deframe' needs {diagnosis.demodulation_flags(source, waveform)}")
        return []
    fits = []
    for name in waveform.formats or [None]:
        pieces: list[Items] = waveform.pieces
        if name in SAMPLES and pieces[0].ndim == 1 and pieces[0].dtype.kind != "c":
            pieces = [piece[: piece.size // 2 * 2].reshape(-1, 2) for piece in pieces]
        more = f" --format {name}" * bool(name) + f" --sample-rate {rate:.10g}" * bool(given_rate)
        fits += [
            diagnosis.Fit(flags + more, frames)
            for flags, frames in diagnosis.fitting_signals(pieces, rate)
        ]
    if not fits and source.is_sound and waveform.pieces[0].ndim == 2:
        left = diagnosis.fitting_signals([piece[:, 0] for piece in waveform.pieces], rate)
        fits = [diagnosis.Fit(f"{flags} --select left", frames) for flags, frames in left]
    if not fits and is_doubtful:
        return []
    if not fits:
        say("the input looks like a waveform, but none of the usual modulations gives a frame")
        say(f"'deframe' needs {diagnosis.demodulation_flags(source, waveform)}")
    return sorted(fits, key=lambda fit: -fit.frames)


def run(arguments: argparse.Namespace) -> int:
    finder, soft, values = CodeFinder(), Excerpt(), Excerpt()
    are_samples = arguments.format in SAMPLES.keys() - SOFT_BITS.keys()
    with open_input(
        arguments, WAVEFORMS if are_samples else SOFT_BITS, watch=values.push
    ) as source:
        for chunk in source:
            if not are_samples:
                finder.push(chunk.ravel())
                soft.push(chunk.ravel())
    waveform = diagnosis.waveform_in(source, values.pieces())
    is_mistyped = waveform is not None and waveform.is_mistyped
    found = [] if is_mistyped else finder.codes()
    fits = [] if is_mistyped or source.interrupted else diagnosis.fitting_links(soft.pieces())
    # Soft bits with much intersymbol interference look like a waveform too.
    waveform = None if fits or (found and not source.is_sound) else waveform
    if are_samples and source.items:
        waveform = diagnosis.Waveform(values.pieces(), (arguments.format,))
    if waveform and not source.interrupted:
        fits = _demodulated(source, waveform, arguments.sample_rate, is_doubtful=bool(found))
        # Oversampled audio can pass for a short code.
        found = [] if fits else found
        waveform = None if found else waveform
    if arguments.json:
        codes = [
            {
                "flags": flags_for(each),
                "names": each.names,
                "k": each.code.k,
                "polys": each.code.polys,
                "puncture": each.code.puncture,
                "sync": each.sync,
                "locked": each.locked_share,
                "esn0": each.esn0,
            }
            for each in found
        ]
        links = {
            "links": [{"flags": flags, "frames": frames} for flags, frames in fits],
            "waveform": waveform is not None,
        }
        print(json.dumps({"soft_bits": source.items, "codes": codes, **links}))
    elif not found and not (waveform and fits):
        print(f"no code found in {source.items} soft bits")
    else:
        for each in found:
            remark = f"; also named {', '.join(each.names[1:])}" if each.names[1:] else ""
            if not each.names:
                remark = "; a recursive code looks the same, and needs --feedback"
            print(
                f"{flags_for(each)}    # {each.locked_share:.0%} of the sample locks, "
                f"at Es/N0 {each.esn0:.1f} dB{remark}"
            )
    for fit in [] if arguments.json else fits:
        print(f"{fit.flags}    # for 'deframe': {fit.frames} frame(s) in the sample")
    return INTERRUPTED if source.interrupted else 0
