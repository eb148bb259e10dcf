# SPDX-License-Identifier: GPL-3.0-or-later
"""Built-in schemes as a program for release 0.1 would rebuild them."""

from dataclasses import replace

from gnuradio.coopnet.schemes import all_schemes


def _rebuilt(network):
    return replace(network, bursts=network.bursts, mimo=network.mimo)


def _subclass(kind):
    def radio_network(self):
        return _rebuilt(kind(**{n: getattr(self, n) for n in kind.settings()}).radio_network())

    members = {"network": lambda self: _rebuilt(kind.network(self)), "radio_network": radio_network}
    return type(kind.__name__, (kind,), members)


globals().update({kind.__name__: _subclass(kind) for kind in all_schemes().values()})
for _kind in all_schemes().values():
    globals()[_kind.__name__].__module__ = __name__  # for the workers' pickles


def as_released(kind):
    return globals()[kind.__name__]
