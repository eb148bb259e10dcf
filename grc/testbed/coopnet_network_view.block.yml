id: coopnet_network_view
label: Network View
category: '[CoopNet]/Schemes/Sensor Net'
flags: [python, need_qt_gui]

parameters:
- id: title
  label: Title
  dtype: string
  default: '""'
- id: gui_hint
  label: GUI Hint
  dtype: gui_hint
  hide: part

inputs:
- id: status
  label: status
  domain: message

asserts:
- ${ len(title) <= 200 }

templates:
  imports: from gnuradio import coopnet
  make: |-
    coopnet.network_view(${title})
    self._${id}_win = self.${id}.widget()
    ${gui_hint() % ('self._%s_win' % id)}

documentation: |-
  Shows sensor-net as its sink knows it. A thin line is a link with its Es/N0, and arrows are each sensor's route. The table has each sensor's modulation and code rate, its goodput to and from the sink over the last 2 s, and its packets' delay until they are acknowledged.

  Input:
    status: from a Live Network, a Sensor Net Sink, or the sink's Message Node.

  Parameters:
    Title: up to 200 characters above the picture.
    GUI Hint: its place in the window, as for any QT GUI block.

  While running: no parameter can change, so a slider has no effect.

file_format: 1
