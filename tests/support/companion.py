"""GNU Radio Companion without its window."""

from functools import cache

import yaml
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from . import ROOT

BLOCK_FILES = {
    path.name.removesuffix(".block.yml"): yaml.safe_load(path.read_text())
    for path in sorted((ROOT / "grc").rglob("*.block.yml"))
}


@cache
def platform():
    parts = (gr.major_version(), gr.api_version(), gr.minor_version())
    made = Platform(version=gr.version(), version_parts=parts, prefs=gr.prefs())
    made.build_library()
    return made


def place(graph, key, **parameters):
    block = graph.new_block(key)
    for name, value in parameters.items():
        block.params[name].set_value(str(value))
    return block


def complaints(graph, block):
    """What GRC shows in red on a block, apart from its unconnected ports."""
    graph.rewrite()
    graph.validate()
    shown = [*block.get_error_messages()]
    return [message for message in shown if "not connected" not in message]
