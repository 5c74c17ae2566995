# SPDX-License-Identifier: GPL-3.0-or-later
"""The searches do the work that the paper describes, as a plain model of it does."""

import itertools

import numpy as np
import pytest
from gnuradio import mldecode
from scipy import stats

from support.mimo import gaussian, random_link, send

LEVELS = np.array([-3, -1, 1, 3]) / np.sqrt(10)


def diagonal(channel):
    return abs(np.diag(np.linalg.qr(channel, "r")))


def column_order(channel, ordering):
    left, order = list(range(channel.shape[1])), []
    if ordering == "norm":
        return np.argsort(np.linalg.norm(channel, axis=0))
    while left and ordering == "sorted-qr":
        order.append(min(left, key=lambda j: diagonal(channel[:, [*order, j]])[-1]))
        left.remove(order[-1])
    while left and ordering == "optimal":
        last = max(left, key=lambda j: diagonal(channel[:, [*(set(left) - {j}), j]])[-1])
        order.insert(0, last)
        left.remove(last)
    return order or left


def real_tree(channel, received):
    """A function from a path to its children's costs, and the energy outside the tree."""
    q, r = np.linalg.qr(channel.astype(complex))
    rotated = q.conj().T @ received

    def children(path):
        layer = len(r) - 1 - len(path) // 2
        above = [complex(*path[i : i + 2]) for i in range(0, len(path) - 1, 2)][::-1]
        centre = (rotated[layer] - r[layer, layer + 1 :] @ above) / r[layer, layer]
        part = centre.imag if len(path) % 2 else centre.real
        return sorted(zip(abs(r[layer, layer]) ** 2 * (part - LEVELS) ** 2, LEVELS, strict=True))

    return children, np.linalg.norm(received - q @ rotated) ** 2


def depth_first(children, depth, radius, shrink=True):
    """The nodes entered, and the last radius."""
    nodes = 0

    def visit(path, distance):
        nonlocal nodes, radius
        for cost, level in children(path):
            if distance + cost < radius:
                nodes += 1
                if len(path) + 1 < depth:
                    visit([*path, level], distance + cost)
                elif shrink:
                    radius = distance + cost

    visit([], 0)
    return nodes, radius


@pytest.mark.parametrize("ordering", ["none", "norm", "optimal", "sorted-qr"])
def test_dijkstra_takes_just_the_nodes_nearer_than_the_answer(ordering):
    channels, received, _ = random_link(4, 5, "16qam", 12, 30)
    found = mldecode.detect(channels, received, "16qam", "dijkstra", ordering, counters=True)
    for channel, vector, work in zip(channels, received, found.work, strict=True):
        children, _ = real_tree(channel[:, column_order(channel, ordering)], vector)
        _, least = depth_first(children, 8, np.inf)
        assert work == depth_first(children, 8, least * (1 + 1e-12), shrink=False)[0]
    assert (found.counts.queue_size <= found.work).all()
    assert (found.counts.queue_size >= 8).all()


@pytest.mark.parametrize("claimed", [1, 0.1])
def test_the_sphere_starts_at_the_99_percent_radius_and_grows_by_one(claimed):
    channels, received, noise = random_link(3, 4, "16qam", 8, 60)
    found = mldecode.detect(
        channels, received, "16qam", "sphere", "none", noise_variance=claimed * noise
    )
    for channel, vector, work in zip(channels, received, found.work, strict=True):
        children, outside = real_tree(channel, vector)
        expected = 0
        for radius in itertools.count(stats.gamma.ppf(0.99, 4) * claimed * noise - outside):
            nodes, shrunk = depth_first(children, 6, radius)
            expected += nodes
            if shrunk < radius:
                break
        assert work == expected


def test_a_clean_two_by_two_vector_costs_what_the_steps_add_up_to():
    sent = mldecode.constellation_points("16qam")[[5, 13]]
    counts = mldecode.detect(np.eye(2), sent, "16qam", "dijkstra", "none", counters=True).counts
    reflections, divisions, centre = (4 * 3 + 2) + (2 * 3 + 2), 2 * 3, 3
    first_children, siblings = 4 * 2, 3 * 2
    assert counts.search == reflections + divisions + centre + first_children + siblings
    assert counts.queue_size == 4


def test_a_channel_is_factored_once_for_as_long_as_it_stays():
    rng = np.random.default_rng(0)
    runs = [1, 3, 700, 8, 1, 1, 20, 9]
    channels = np.repeat(gaussian(rng, len(runs), 4, 4), runs, axis=0)
    _, received = send(channels, "qpsk", 0.1, rng)
    found = mldecode.detect(channels, received, "qpsk", "sphere", counters=True, threads=2)
    assert (
        np.flatnonzero(found.counts.preprocessing).tolist() == np.cumsum([0, *runs[:-1]]).tolist()
    )
    plain = mldecode.detect(channels, received, "qpsk", "sphere")
    assert plain.counts is None
    assert np.array_equal(plain.work, found.work)


def test_auto_saves_most_of_the_work_of_a_sphere_with_no_radius():
    channels, received, _ = random_link(8, 8, "64qam", 26, 1000)
    unbounded = mldecode.detect(channels, received, "64qam", "sphere")
    assert mldecode.detect(channels, received, "64qam").work.mean() < unbounded.work.mean() / 3
