# One's own scheme, code, modulation and channel on the virtual air. In two terminals:
#   coopnet node testbed.yaml sink --output received
#   coopnet node testbed.yaml source --input FILE
# Reading this file runs the .py files that it names, which lie beside it.
version: 1
scheme: stop_and_wait.py
settings:
  k: 1000
  code: parts.py:Repeat3
  modulation: parts.py:PAM4
  tries: 6

frequency: 2.4 GHz
sample_rate: 1 MS/s

nodes:
  source: {device: virtual}
  sink: {device: virtual}

virtual_air:
  channel: parts.py:Blocked
  links: {sd: 25 dB, ds: 25 dB}
