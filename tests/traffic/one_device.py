"""One device with round numbers, for traces worked by hand. Tasks are letters, one to a slot."""

import numpy as np

import mecdash
from mecdash.model.slots import Requests
from mecdash.solvers.planner import Planner
from mecdash.traffic.policies import serve
from mecdash.traffic.simulator import Training

# With τ = 1 s and c = 1, an output of 4 bits takes 4 Hz. Computing takes half a second and 1 J,
# so its input of 1 bit takes 2 Hz.
DEVICE = mecdash.Scenario(
    deadline_s=1,
    mu=0.25,
    input_bits=1,
    output_bits=4,
    cycles_per_bit=1,
    cache_bits=8,
    energy_j=0,
    cpu_hz=2,
    spectral_efficiency=1,
    popularity=[[0.25] * 4],
)


def asking(letters):
    """A dot is an idle slot."""
    slot = np.array([index for index, letter in enumerate(letters) if letter != "."], dtype=int)
    task = np.array(["abcd".index(letters[index]) for index in slot], dtype=int)
    return Requests(len(letters), slot, 0 * slot, task)


def served(policy, past, letters, plan=None, **changes):
    training = Training(
        DEVICE.replace(**changes), asking(past), Planner(), known_plan=plan and np.int8([plan])
    )
    return serve(policy, training, asking(letters))


def routes(*arguments, **changes):
    return "".join(map(str, served(*arguments, **changes).routes))
