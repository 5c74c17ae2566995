# SPDX-License-Identifier: GPL-3.0-or-later
"""Every word of a short convolutional frame, and how well each fits."""

import itertools

import numpy as np

from support import conv_reference as reference


def all_messages(count):
    return np.array(list(itertools.product((0, 1), repeat=count)), np.uint8)


def correlations(code, count, soft, mode, start_state=0):
    """For each row of `soft`, one for each of `all_messages`. A state of None is any state."""
    messages, memory = all_messages(count), code.k - 1
    if start_state is None:
        each = [correlations(code, count, soft, mode, state) for state in range(2**memory)]
        return np.max(each, axis=0)
    if mode == "tailbiting":
        words = reference.encode(code, messages, mode)
    else:
        # Whole puncturing periods of inputs that lead into the start state.
        lead = memory * len((code.puncture or [[1]])[0])
        before = np.tile([start_state >> age & 1 for age in range(lead)][::-1], (len(messages), 1))
        tail = before[:, lead - memory :] if mode == "terminated" else before[:, :0]
        words = reference.encode(code, np.hstack([before, messages, tail]))
        words = words[:, reference.kept(code, lead).sum() :]
    return soft.astype(float) @ (2.0 * words - 1).T


def max_log(fits, count):
    """Half the difference between the best of `fits` with each bit 1, and the best with it 0."""
    is_one = all_messages(count).T.astype(bool)
    return np.stack([fits[:, one].max(1) - fits[:, ~one].max(1) for one in is_one], 1) / 2
