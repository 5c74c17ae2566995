# SPDX-License-Identifier: GPL-3.0-or-later
"""What every stream block promises. A new block gets a row in support/stream_blocks.py."""

import itertools
import time

import numpy as np
import pmt
import pytest
from gnuradio import gr, mldecode
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from support.flowgraph import wait_for
from support.rig import Feeder, Rig, pdu, ports_of, post
from support.stream_blocks import CASES

DECODERS = {name: case for name, case in CASES.items() if case.most_work}
STREAM_TO_STREAM = {
    name: case
    for name, case in CASES.items()
    if not name.startswith(("wifi", "ccsds", "deframer", "framer"))
}
each_block = pytest.mark.parametrize("case", CASES.values(), ids=CASES)
each_decoder = pytest.mark.parametrize("case", DECODERS.values(), ids=DECODERS)
each_filter = pytest.mark.parametrize("case", STREAM_TO_STREAM.values(), ids=STREAM_TO_STREAM)

shares = st.floats(0, 1)
seeds = st.integers(0, 2**32 - 1)
chunk_sizes = st.lists(st.integers(1, 9) | st.integers(1, 2000), max_size=12)
output_limits = st.sampled_from([None, 1, 3, 100])
gains = st.sampled_from([1e-4, 1e4]) | st.floats(-4, 4).map(lambda power: 10**power)


def examples(count):
    # A hang takes a minute to show, which is too long to shrink.
    return settings(max_examples=count, phases=[Phase.explicit, Phase.generate])


def rig_for(case, output_limit=None):
    inputs, output = case.signal(1, np.random.default_rng(0))
    block = case.make()
    if output_limit:
        block.set_max_noutput_items(output_limit)
    if "stream" in case.options:
        return Rig(block, inputs, output.dtype, symbol_size=len(inputs[0]))
    if case.options.get("soft") or case.kind is mldecode.soft_viterbi_decoder:
        return Rig(block, inputs, np.float32)
    return Rig(block, inputs, np.complex64 if output.dtype == bool else output.dtype)


def floats_of(array):
    return array.reshape(-1).view(np.float32) if array.dtype.kind in "fc" else np.empty(0)


def spoiled(case, count, rng):
    """Inputs with noise, NaN and infinity, and tags that mark items or steer the block."""
    inputs, _ = case.signal(count, rng)
    for values in map(floats_of, inputs):
        level = rng.choice([0.1, 0.3, 0.7], values.size // 2500 + 1).repeat(2500)[: values.size]
        values += level * rng.standard_normal(values.size)
        wild = rng.random(values.size) < 1e-3
        values[wild] = rng.choice([np.nan, np.inf, -np.inf, 3e38, 1e-44], wild.sum())
    places = rng.permutation(len(inputs[0])).tolist()
    tags = [(at, "mark", at) for at in places[:6]]
    if case.steering_tag:
        key, value = case.steering_tag
        tags += [(at, key, value(rng)) for at in places[4:12]]
    return inputs, tags


def wrong_units(case, output, expected):
    if case.kind in (
        mldecode.ieee80211b_receiver,
        mldecode.wifi_receiver,
        mldecode.ccsds_deframer,
        mldecode.deframer,
    ):
        assert set(map(bytes, output.items)) <= set(map(bytes, expected))
        return np.array([bytes(psdu) not in map(bytes, output.items) for psdu in expected])
    return (case.view(output.items) != expected).reshape(case.longest, -1).any(axis=1)


def assert_right(case, output, expected):
    assert len(output.items) == len(expected)
    assert np.allclose(case.view(output.items).ravel(), expected.ravel(), atol=1e-4)


def assert_same(output, other):
    np.testing.assert_array_equal(output.items, other.items)
    assert sorted(map(repr, output.tags)) == sorted(map(repr, other.tags))


def test_the_table_has_every_stream_block():
    bases = gr.gr_python.basic_block, gr.gateway.gateway_block, gr.hier_block2
    public = [getattr(mldecode, name) for name in mldecode.__all__]
    found = {each for each in public if isinstance(each, type) and issubclass(each, bases)}
    listeners = {
        mldecode.frame_sink,
        mldecode.ieee80211b_pcap_sink,
        mldecode.packet_decoder,
        mldecode.stats_number_sink,
        mldecode.stats_to_stream,
    }
    # The demodulator's output has no fixed rate, so tests/demodulation holds it to the promises.
    assert found - {case.kind for case in CASES.values()} == {*listeners, mldecode.demodulator}
    with_stats = {each for each in found if hasattr(each, "stats")}
    assert with_stats - {
        mldecode.ccsds_framer,
        mldecode.framer,
        mldecode.ieee80211b_transmitter,
        mldecode.packet_decoder,
        mldecode.wifi_transmitter,
    } == {case.kind for case in DECODERS.values()}


@each_block
@examples(8)
@given(share=shares, seed=seeds, chunks=chunk_sizes, limit=output_limits)
def test_the_output_is_aligned_and_whole(case, share, seed, chunks, limit):
    count = round(case.longest * share)
    # In a few bits, no decoder can find the symbol offset.
    count += 200 * (count > 0 and "sync" in case.options)
    inputs, expected = case.signal(count, np.random.default_rng(seed))
    assert_right(case, rig_for(case, limit).run(inputs, chunks=chunks), expected)


@each_block
def test_the_shortest_streams_end_with_all_that_they_hold(case):
    inputs, _ = case.signal(10, np.random.default_rng(0))
    for length in (0, 1, 2, 3, 4, 9):
        whole = max(count for count in range(11) if case.sizes(count)[0] <= length)
        output = rig_for(case).run([each[:length] for each in inputs])
        assert len(output.items) == case.sizes(whole)[1]


@each_block
@examples(6)
@given(seed=seeds, chunks=chunk_sizes, limit=output_limits, small_buffer=st.booleans())
@example(seed=1, chunks=[1] * 20, limit=1, small_buffer=True)
def test_the_output_does_not_depend_on_the_scheduler(case, seed, chunks, limit, small_buffer):
    inputs, tags = spoiled(case, case.longest, np.random.default_rng(seed))
    rig = rig_for(case, limit)
    if small_buffer:
        rig.block.set_max_output_buffer(1024)
    assert_same(rig.run(inputs, tags, chunks), rig_for(case).run(inputs, tags))


@each_decoder
@examples(6)
@given(seed=seeds, before=gains, after=gains)
@example(seed=1, before=1e-4, after=1e4)
@example(seed=2, before=1e4, after=1e-4)
def test_any_gain_decodes_after_silence_and_a_jump(case, seed, before, after):
    if "channel" in case.options:
        # A receiver's gain is part of the channel, and this one was given once.
        before = after = 1
    rng = np.random.default_rng(seed)
    inputs, expected = case.signal(case.longest, rng)
    length = len(inputs[0])
    breaks = np.sort(rng.integers(length // 10, length * 9 // 10, 2))
    gain = np.float32([0, before, after]).repeat(np.diff([0, *breaks, length]))
    output = rig_for(case).run([(each.T * gain).T for each in inputs])
    wrong = np.flatnonzero(wrong_units(case, output, expected))
    begins, jumps = breaks * case.longest // length
    assert np.all((wrong <= begins + case.reach) | (abs(wrong - jumps) <= case.reach))


FILLS = {
    "noise": lambda size, rng: rng.standard_normal(size),
    "zeros": lambda size, rng: 0,
    "nan": lambda size, rng: np.nan,
    "infinity": lambda size, rng: rng.choice([-np.inf, np.inf], size),
    "any-bits": lambda size, rng: np.frombuffer(rng.bytes(4 * size), np.float32),
}


@each_decoder
@pytest.mark.parametrize("fill", FILLS)
def test_garbage_costs_bounded_work_and_the_next_signal_decodes(case, fill):
    rng = np.random.default_rng(0)
    inputs, expected = case.signal(case.longest, rng)
    garbage = case.longest * 2 // 3
    for each in inputs:
        values = floats_of(each[: case.sizes(garbage)[0]])
        values[:] = FILLS[fill](values.size, rng)
    rig = rig_for(case)
    assert not wrong_units(case, rig.run(inputs), expected)[garbage + case.reach :].any()
    stats = rig.block.stats()
    assert np.isfinite(list(stats.values())).all()
    assert stats["work_per_item"] <= case.most_work
    if fill == "noise" and case.cuts_noise_short:
        assert stats["uncertified"] > garbage / 2


@each_block
def test_a_slow_source_sees_its_output_promptly(case):
    rng = np.random.default_rng(0)
    inputs, _ = case.signal(case.longest, rng)
    with rig_for(case) as rig:
        for count in sorted({1, *rng.integers(1, case.longest, 25).tolist()}):
            fed, due = case.sizes(count)
            rig.feed(inputs, end=fed)
            wait_for(lambda due=due: rig.made() >= due - case.delay)
        assert rig.made() <= due


@each_filter
@examples(3)
@given(seed=seeds, chunks=chunk_sizes)
def test_a_tag_comes_out_on_the_item_that_it_belongs_to(case, seed, chunks):
    rng = np.random.default_rng(seed)
    inputs, _ = case.signal(case.longest, rng)
    units = sorted({0, case.longest - 1, *rng.integers(case.longest, size=6).tolist()})
    places = [int(rng.integers(case.sizes(unit)[0], case.sizes(unit + 1)[0])) for unit in units]
    tags = [(at, "unit", unit) for at, unit in zip(places, units, strict=True)]
    found = [tag for tag in rig_for(case).run(inputs, tags, chunks).tags if tag[1] == "unit"]
    assert [unit for _, _, unit in found] == units
    assert all(case.sizes(unit)[1] <= at < case.sizes(unit + 1)[1] for at, _, unit in found)


@each_decoder
def test_the_reports_are_few_and_add_up_to_the_totals(case):
    inputs, _ = spoiled(case, case.longest, np.random.default_rng(0))
    rig, began = rig_for(case), time.monotonic()
    with rig:
        for end in np.linspace(0, len(inputs[0]), 30).astype(int):
            rig.feed(inputs, end=end)
            time.sleep(0.005)
        wait_for(lambda: rig.stores["stats"].num_messages())
        reports = rig.finish().messages["stats"]
    assert len(reports) <= 2 + 10 * (time.monotonic() - began)

    totals = rig.block.stats()
    assert all(report.keys() == totals.keys() for report in reports)
    # A report's counts are those of the run, and its ratios those since the last report.
    # The block code decoder counts words, even in a plain stream.
    made = case.longest if "stream" in case.options else case.sizes(case.longest)[bool(rig.sink)]
    assert reports[-1]["items"] == totals["items"] == made
    assert reports[-1].get("uncertified") == totals.get("uncertified")
    items = np.diff([report["items"] for report in reports], prepend=0)
    work = items @ [report["work_per_item"] for report in reports]
    assert 0 < work == pytest.approx(totals["work_per_item"] * totals["items"])


@each_block
def test_a_run_that_was_stopped_or_has_ended_leaves_nothing_to_the_next(case):
    rng = np.random.default_rng(0)
    (earlier, old_tags), (inputs, tags) = (spoiled(case, case.longest, rng) for _ in range(2))
    fresh, used = rig_for(case), rig_for(case)
    expected = fresh.run(inputs, tags[:6])
    fed, due = case.sizes(case.longest * 2 // 3 + 1)
    with used:
        used.feed(earlier, [*old_tags, (fed - 1, "last", 0)], fed)
        wait_for(lambda: used.unread() < 8 and (used.feeder or used.made() == due))
    for _ in range(2):
        assert_same(used.run(inputs, tags[:6]), expected)
        if case.most_work:
            for figure in ("items", "uncertified", "work_per_item"):
                assert used.block.stats().get(figure) == fresh.block.stats().get(figure)


def wait_until_drained(case, rig, count):
    if not rig.sink:
        wait_for(lambda: rig.block.stats()["items"] == rig.fed)
        return
    wait_for(lambda: rig.unread() == 0)
    due = rig.block.stats()["items"] if case.delay else case.sizes(count)[1]
    wait_for(lambda: rig.made() == due)


@each_block
def test_the_stream_and_its_totals_go_on_after_lock_and_unlock(case):
    rng = np.random.default_rng(0)
    inputs, tags = spoiled(case, case.longest, rng)
    if case.steering_tag and case.steering_tag[0] == "packet_len":
        tags = [(at // 8 * 8, *rest) for at, *rest in tags]
    undisturbed, rig = rig_for(case), rig_for(case)
    with rig:
        for count in sorted([0, *rng.integers(1, case.longest, 4).tolist()]):
            rig.feed(inputs, tags, case.sizes(count)[0])
            wait_until_drained(case, rig, count)
            rig.lock_and_unlock()
        rig.feed(inputs, tags)
        assert_same(rig.finish(), undisturbed.run(inputs, tags))
    if case.most_work:
        assert rig.block.stats()["items"] == undisturbed.block.stats()["items"]


@each_filter
def test_another_source_can_take_over_under_lock(case):
    inputs, expected = case.signal(case.longest, np.random.default_rng(0))
    with rig_for(case) as rig:
        rig.feed(inputs, end=case.sizes(case.longest // 2)[0])
        wait_until_drained(case, rig, case.longest // 2)
        rig.lock_and_unlock(new_feeder=Feeder(inputs))
        rig.feed(inputs)
        assert_right(case, rig.finish(), expected)


JUNK = [
    pmt.PMT_NIL,
    pmt.cons(pmt.PMT_T, pmt.PMT_T),
    *map(pmt.to_pmt, ["text", -1, np.nan, 1j, {"a": 1}, ["a"] * 6, (1, 2), np.ones(6, np.uint8)]),
    *(pdu(np.ones(size, kind)) for size in (0, 3) for kind in (np.uint8, np.float32, np.complex64)),
    pdu(np.full(384, np.nan, np.float32), "no dictionary"),
    pdu(np.ones(24, np.uint8), {"rate": np.nan, "preamble": 7}),
]


@each_block
def test_setters_messages_and_unlock_do_no_harm_to_a_busy_block(case):
    assert set(case.setters) == {name for name in dir(case.kind) if name.startswith("set_")} - set(
        dir(gr.gr_python.sync_decimator) + dir(gr.gr_python.sync_interpolator)
    )
    rng = np.random.default_rng(0)
    inputs, tags = spoiled(case, case.longest, rng)
    calls = itertools.cycle(
        [(name, value) for name, values in case.setters.items() for value in values] or [None]
    )
    rig = rig_for(case)
    with rig:
        for turn, message in enumerate(JUNK):
            rig.fed = 0
            rig.feed(inputs, tags)
            for port in ports_of(rig.block.message_ports_in()):
                post(rig.block, port, message)
            if call := next(calls):
                getattr(rig.block, call[0])(call[1])
            if case.most_work:
                assert np.isfinite(list(rig.block.stats().values())).all()
            if turn % 4 == 3:
                rig.lock_and_unlock()
        rig.fed = 0
        rig.feed(inputs)
        assert len(rig.finish().items) > 0
    for name, values in case.setters.items():
        getattr(rig.block, name)(values[-1])
    inputs, expected = case.signal(case.longest, rng)
    assert_right(case, rig.run(inputs), expected)
