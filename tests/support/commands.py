"""Runs the `coopnet` command as a user does."""

import json
import os
import subprocess


def coopnet(*arguments, env=None, prefix=(), **options):
    result = subprocess.run(
        [*prefix, "coopnet", *map(str, arguments)],
        capture_output=True,
        text=True,
        env=os.environ | (env or {}),
        **options,
    )
    assert "Traceback" not in result.stderr, result.stderr
    return result


def coopnet_json(*arguments, status=0, **options):
    result = coopnet(*arguments, "--json", **options)
    assert result.returncode == status, result.stderr
    return json.loads(result.stdout)


def start_coopnet(*arguments, **options):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen(["coopnet", *map(str, arguments)], **pipes | options)
