# SPDX-License-Identifier: GPL-3.0-or-later
"""Draws a sensor network with Qt."""

import cmath
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

from PyQt5 import QtWidgets
from PyQt5.QtCore import QPointF, QRectF, Qt, QTimer
from PyQt5.QtGui import QColor, QPainter, QPen, QPolygonF

from ..network.status import COLUMNS, SensorStatus, cells_of

SINK = "sink"
REFRESH_MS = 200
RADIUS, MARGIN = 17, 36
MOST_FOR_ALL_LINKS = 6
"""With more sensors, the links between them show only while they are in use."""
# Okabe and Ito's, which most colour-blind people can tell apart.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
GREY = "#999999"


def _point(place: complex) -> QPointF:
    return QPointF(place.real, place.imag)


def _colour(row: int, sensor: SensorStatus) -> QColor:
    return QColor(COLOURS[row % len(COLOURS)] if sensor.in_touch else GREY)


def _hops(sensor: SensorStatus) -> list[tuple[str, str]]:
    path = [sensor.name, *filter(None, [sensor.relay]), SINK]
    return list(pairwise(path)) if sensor.in_touch else []


class _Map(QtWidgets.QWidget):
    """The nodes on an ellipse. Thin lines are links, and arrows are routes."""

    def __init__(self) -> None:
        super().__init__()
        self.sensors: list[SensorStatus] = []
        self.setMinimumSize(420, 300)

    def _places(self) -> dict[str, complex]:
        names = [SINK, *(sensor.name for sensor in self.sensors)]
        half = complex(self.width(), self.height()) / 2
        # The first sensor is furthest from the sink.
        names.insert(len(names) // 2, names.pop(1))
        turns = (cmath.exp(2j * math.pi * n / len(names)) for n in range(len(names)))
        return {
            name: half + complex(t.real * (half.real - MARGIN), t.imag * (half.imag - MARGIN))
            for name, t in zip(names, turns, strict=True)
        }

    def _links(self) -> dict[tuple[str, str], float]:
        """Of its two directions, the one in use is shown."""
        used = {hop for sensor in self.sensors for hop in _hops(sensor)}
        links: dict[tuple[str, str], float] = {}
        for sensor in self.sensors:
            for other, snr_db in sensor.links_db.items():
                ends = sensor.name, other
                is_shown = other == SINK or len(self.sensors) <= MOST_FOR_ALL_LINKS
                if ends in used or (is_shown and ends[::-1] not in links):
                    links.pop(ends[::-1], None)
                    links[ends] = snr_db
        return links

    def paintEvent(self, _event: Any) -> None:
        painter = QPainter(self)
        painter.setRenderHint(QPainter.Antialiasing)
        painter.fillRect(self.rect(), Qt.white)
        if not self.sensors:
            painter.setPen(QColor(GREY))
            painter.drawText(self.rect(), Qt.AlignCenter, "Waiting for the sink to hear a sensor")
            return
        places = self._places()
        links = {ends: db for ends, db in self._links().items() if places.keys() >= set(ends)}
        painter.setPen(QPen(QColor("#cccccc"), 1))
        for one, other in links:
            painter.drawLine(_point(places[one]), _point(places[other]))
        lanes: dict[tuple[str, str], int] = {}
        for row, sensor in enumerate(self.sensors):
            for hop in (hop for hop in _hops(sensor) if places.keys() >= set(hop)):
                lanes[hop] = lanes.get(hop, -1) + 1
                _arrow(painter, places[hop[0]], places[hop[1]], lanes[hop], _colour(row, sensor))
        for (one, other), snr_db in links.items():
            # Off the middle, where links cross.
            _label(painter, 0.6 * places[one] + 0.4 * places[other], f"{snr_db:.0f} dB")
        _node(painter, places[SINK], SINK, QColor("#222222"))
        for row, sensor in enumerate(self.sensors):
            number = sensor.name.removeprefix("sensor")
            _node(painter, places[sensor.name], number, _colour(row, sensor))


def _arrow(painter: QPainter, start: complex, end: complex, lane: int, colour: QColor) -> None:
    along = (end - start) / (abs(end - start) or 1)
    aside = along * 1j * 7 * ((lane + 1) // 2) * (-1) ** lane
    tip = end - along * (RADIUS + 2) + aside
    painter.setPen(QPen(colour, 3))
    painter.drawLine(_point(start + aside), _point(tip - 8 * along))
    painter.setPen(Qt.NoPen)
    painter.setBrush(colour)
    corners = (tip, tip - along * (14 + 5j), tip - along * (14 - 5j))
    painter.drawPolygon(QPolygonF(map(_point, corners)))


def _label(painter: QPainter, place: complex, text: str) -> None:
    box = QRectF(painter.fontMetrics().boundingRect(text)).adjusted(-4, -1, 4, 1)
    box.moveCenter(_point(place))
    painter.fillRect(box, Qt.white)
    painter.setPen(Qt.black)
    painter.drawText(box, Qt.AlignCenter, text)


def _node(painter: QPainter, place: complex, text: str, colour: QColor) -> None:
    box = QRectF(place.real - RADIUS, place.imag - RADIUS, 2 * RADIUS, 2 * RADIUS)
    painter.setPen(Qt.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(box)
    painter.setPen(Qt.white)
    painter.drawText(box, Qt.AlignCenter, text)


class NetworkWidget(QtWidgets.QWidget):
    """A map and a table of what `read` gives, under a `title`."""

    def __init__(self, title: str, read: Callable[[], list[SensorStatus]]) -> None:
        super().__init__()
        self._read, self._map = read, _Map()
        self.table = QtWidgets.QTableWidget(0, len(COLUMNS))
        self.table.setHorizontalHeaderLabels(COLUMNS)
        self.table.horizontalHeader().setSectionResizeMode(QtWidgets.QHeaderView.Stretch)
        self.table.verticalHeader().hide()
        self.table.setEditTriggers(QtWidgets.QAbstractItemView.NoEditTriggers)
        self.table.setMinimumSize(640, 130)
        layout = QtWidgets.QVBoxLayout(self)
        if title:
            label = QtWidgets.QLabel(title)
            label.setTextFormat(Qt.PlainText)
            layout.addWidget(label)
        layout.addWidget(self._map, 3)
        layout.addWidget(self.table, 1)
        self.setSizePolicy(QtWidgets.QSizePolicy.Expanding, QtWidgets.QSizePolicy.Expanding)
        timer = QTimer(self)
        timer.timeout.connect(self.refresh)
        timer.start(REFRESH_MS)

    def refresh(self) -> None:
        self._map.sensors = sensors = self._read()
        self._map.update()
        self.table.setRowCount(len(sensors))
        for row, sensor in enumerate(sensors):
            cells = list(map(QtWidgets.QTableWidgetItem, cells_of(sensor)))
            cells[0].setForeground(_colour(row, sensor))
            for column, cell in enumerate(cells):
                self.table.setItem(row, column, cell)
