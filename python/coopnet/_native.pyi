# SPDX-License-Identifier: GPL-3.0-or-later
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, overload

import numpy as np
from gnuradio import gr
from numpy.typing import ArrayLike, NDArray

__version__: str
pybind11_version: tuple[int, int]

def simd_target() -> str: ...

class Iterations:
    def __init__(self, iterations: int, early_stop: bool, /) -> None: ...

class FecOptions:
    def __init__(self, pad: bool, soft_bytes: bool, needs_llrs: bool, /) -> None: ...

class FecEncoder:
    def rate(self) -> float: ...
    def faults(self) -> dict[str, int]: ...

class FecDecoder:
    def rate(self) -> float: ...
    def faults(self) -> dict[str, int]: ...

class Code:
    k: int
    n: int
    def _encode(self, bits: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...
    def _doubt_llrs(self, llr: NDArray[np.float32], bits: NDArray[np.uint8], /) -> str | None: ...
    def _fec_encoder(self, pad: bool, /) -> Any: ...

class PythonCode(Code):
    def __init__(self, k: int, n: int, fill: Callable[..., None], /) -> None: ...

def run_fec_encoder(encoder: Any, frames: _Bytes, size: int, /) -> _Bytes: ...
def run_fec_decoder(decoder: Any, frames: _Bytes, size: int, /) -> _Bytes: ...
def crc_holds(bits: _Bytes, k: int, /) -> NDArray[np.bool_]: ...

class RaCode(Code):
    def __init__(
        self,
        k: int,
        repeat: int,
        systematic: bool,
        rate: float | None,
        seed: int,
        puncturing: str,
        interleaver: str,
        /,
    ) -> None: ...
    @property
    def repeat(self) -> int: ...
    @property
    def systematic(self) -> bool: ...
    @property
    def step_bits(self) -> NDArray[np.uint32]: ...
    @property
    def sent_steps(self) -> NDArray[np.uint32]: ...
    @property
    def precision(self) -> int: ...
    def _set_precision(self, bits: int, /) -> None: ...
    def _at(self, bits: int | None, /) -> RaCode: ...
    def _decode(self, llr: NDArray[np.float32], limit: Iterations, /) -> NDArray[np.uint8]: ...
    def _decode_soft(
        self, llr: NDArray[np.float32], limit: Iterations, /
    ) -> NDArray[np.float32]: ...
    def _decode_reference(
        self, llr: NDArray[np.float32], limit: Iterations, /
    ) -> NDArray[np.float32]: ...
    def _fec_decoder(self, limit: Iterations, options: FecOptions, /) -> Any: ...

class frame_block(gr.basic_block):
    def faults(self) -> dict[str, int]: ...
    def set_length_tag(self, key: str) -> None: ...
    def _name_sender(self, name: str, /) -> None: ...
    def _check_senders(self, own: frame_block | None = None) -> None: ...

class python_block(frame_block):
    def __init__(
        self,
        name: str,
        inputs: Sequence[tuple[int, int]],
        outputs: Sequence[tuple[int, int]],
        process: Callable[..., None],
        /,
    ) -> None: ...

def connect(graph: Any, source: Any, output: int, sink: Any, input: int, /) -> None: ...
def delay_line(item_size: int, length: int, delay: int, /) -> tuple[frame_block, frame_block]: ...

class Modulation:
    def __init__(self, points: Sequence[complex], /) -> None: ...
    @property
    def bits_per_symbol(self) -> int: ...
    def _map(self, bits: _Bytes, length: int, /) -> NDArray[np.complex64]: ...
    def _demap(
        self,
        symbols: NDArray[np.complex64],
        gains: NDArray[np.complex64],
        length: int,
        max_log: bool,
        scrambler: Scrambler | None,
        /,
    ) -> _Floats: ...

class Scrambler:
    def __init__(self, length: int, parts: int, /) -> None: ...
    def order(self) -> list[int]: ...
    def flips(self) -> list[int]: ...

class mapper(frame_block):
    def __init__(
        self,
        modulation: Modulation,
        frame_length: int | None = None,
        length_tag: str = ...,
        scramble: bool = False,
        parts: int = 1,
    ) -> None: ...

class demapper(frame_block):
    def __init__(
        self,
        modulation: Modulation,
        frame_length: int | None = None,
        length_tag: str = ...,
        scramble: bool = False,
        parts: int = 1,
        max_log: bool = False,
    ) -> None: ...

class FrameTiming:
    def __init__(self, conversations: int, period: int, offset: int, /) -> None: ...

class ChannelModel:
    @staticmethod
    def named(name: str, /) -> ChannelModel: ...
    @staticmethod
    def scattering(rice_factor: float, nakagami_m: float, doppler: float, /) -> ChannelModel: ...
    def scatters(self) -> bool: ...
    def gains(self, seed: int, first: int, frames: int, symbols: int, /) -> list[complex]: ...
    def track(
        self, seed: int, first: int, frames: int, symbols: int, /
    ) -> NDArray[np.complex64]: ...

class Fades:
    def __init__(self, model: ChannelModel, seed: int, symbols: int, /) -> None: ...
    def at(self, number: int, /) -> NDArray[np.complex64]: ...

def with_noise(
    seed: int, frame: int, gain: complex, sent: NDArray[np.complex64], /
) -> NDArray[np.complex64]: ...
def estimation_error(seed: int, number: int, pilots: int, /) -> complex: ...

class PythonChannel(ChannelModel):
    def __init__(self, gains: Callable[..., NDArray[np.complex64]], /) -> None: ...

class antenna_link(frame_block):
    class Record:
        def __init__(self, length: int, start: int, /) -> None: ...

    class Path:
        def __init__(self, antenna: int, sent: int, gain: int, weight: int | None, /) -> None: ...

    class Layout:
        def __init__(
            self,
            symbols: int,
            subcarriers: int,
            records: Sequence[antenna_link.Record],
            matrices: Sequence[mimo_channel],
            weights: Sequence[Sequence[complex]],
            paths: Sequence[antenna_link.Path],
            noise_keys: Sequence[int],
            offset: int,
            pilots: int,
            /,
        ) -> None: ...

    def __init__(self, layout: Layout, seed: int, logged_frames: int, /) -> None: ...
    def energies(self, transmission: int, /) -> NDArray[np.float64]: ...

class encoder(frame_block):
    def __init__(self, code: object, length_tag: str = "packet_len") -> None: ...

class ra_decoder(frame_block):
    def __init__(
        self,
        code: RaCode,
        iterations: int = 50,
        early_stop: bool = True,
        length_tag: str = "packet_len",
        precision: int | None = None,
    ) -> None: ...

class ra_relay_decoder(frame_block):
    def __init__(
        self,
        source_code: RaCode,
        relay_code: RaCode,
        decoder: str = "parallel",
        iterations: int = 50,
        early_stop: bool = True,
        length_tag: str = "packet_len",
    ) -> None: ...

class relay_slicer(frame_block):
    def __init__(self, frame_length: int, kept: int, length_tag: str = "packet_len") -> None: ...

class link(frame_block):
    def __init__(
        self,
        frame_length: int,
        snr_db: float,
        channel: object = "awgn",
        seed: int | None = None,
        fades: int = 1,
        coherence: int = 1,
        lead: int = 0,
        pilots: int = 0,
    ) -> None: ...
    def _serve_slot(self, noise_key: int, timing: FrameTiming, logged_frames: int, /) -> None: ...
    def _energies(self) -> NDArray[np.float64]: ...
    def snr_db(self) -> float: ...
    def set_snr_db(self, snr_db: float) -> None: ...

class bpsk_demapper(frame_block):
    def __init__(self, noise_power: float = 1.0, symbol: complex = 1) -> None: ...

class llr_calibrator(frame_block):
    def __init__(
        self, frame_length: int, window: int = 20_000, snr_db: float | None = None
    ) -> None: ...
    def scale(self) -> float: ...

class PacketCodec:
    def __init__(self, k: int) -> None: ...
    @property
    def capacity(self) -> int: ...
    def write(self, kind: int, file: int, sequence: int, payload: bytes) -> NDArray[np.uint8]: ...
    def read(self, bits: NDArray[Any]) -> tuple[int | None, int, int, bytes] | None: ...

class packetiser(frame_block):
    min_k: ClassVar[int]
    def __init__(
        self,
        k: int,
        min_frames: int | None = None,
        file_number: int = 0,
        length_tag: str = "packet_len",
    ) -> None: ...
    @property
    def payload_bytes(self) -> int: ...

class TransferStatus:
    delivered_frames: int
    delivered_bytes: int
    lost_frames: int
    gaps: list[tuple[int, int]]
    stray_frames: int
    earlier_bytes: int
    ended: bool
    complete: bool

class depacketiser(frame_block):
    def __init__(self, k: int, length_tag: str = "packet_len") -> None: ...
    def status(self) -> TransferStatus: ...

class ErrorCounts:
    frames: int
    frame_errors: int
    bits: int
    bit_errors: int

class error_meter(frame_block):
    def __init__(self, frame_length: int, window: int = 0, max_frame_errors: int = 0) -> None: ...
    def counts(self) -> ErrorCounts: ...

class random_packets(frame_block):
    def __init__(self, k: int, frames: int, seed: int, /) -> None: ...

class value_log(frame_block):
    def __init__(self) -> None: ...
    def values(self) -> NDArray[np.float32]: ...

class SerialScheduler:
    @staticmethod
    def of(graph: Any, /) -> SerialScheduler | None: ...
    def start(self) -> None: ...
    def wait(self) -> None: ...
    def stop(self) -> None: ...

def require_relay_fits(source_code: RaCode, relay_code: RaCode) -> None: ...

class BurstLayout:
    def _payload_cells(self) -> list[int]: ...
    columns: ClassVar[int]
    fft_size: ClassVar[int]
    occupancy: ClassVar[float]
    symbols: int
    streams: int
    samples: int
    max_compact_streams: ClassVar[int]
    def __init__(
        self,
        symbols: int,
        streams: int = 1,
        disjoint: bool = False,
        version: int = 1,
        compact: bool = False,
        field_bits: int = 0,
        varies: bool = False,
    ) -> None: ...

class BurstHeader:
    current_version: ClassVar[int]
    newest_version: ClassVar[int]
    max_field_bits: ClassVar[int]
    networks: ClassVar[int]
    slots: ClassVar[int]
    senders: ClassVar[int]
    sequences: ClassVar[int]
    version: int
    network: int
    slot: int
    sender: int
    sequence: int
    side: float
    hops: int
    ready: bool
    finished: bool
    has_payload: bool
    complete: bool
    symbols: int
    fields: int
    def __init__(
        self,
        network: int = 0,
        sender: int = 0,
        sequence: int = 0,
        side: float = 0,
        hops: int = 0,
        ready: bool = False,
        finished: bool = False,
        version: int = ...,
        has_payload: bool = ...,
        complete: bool = False,
        symbols: int = 0,
        fields: int = 0,
    ) -> None: ...

class StreamReception:
    header: BurstHeader
    snr: float
    offset: float
    symbols: NDArray[np.complex64]
    gains: NDArray[np.complex64]
    response: NDArray[np.complex64]
    lateness: int
    level: float
    clipped: float

class ReceivedBurst:
    start: int
    reception: StreamReception
    streams: list[StreamReception | None]

class KnownSender:
    def __init__(self, layout: BurstLayout, wanted: bool = True) -> None: ...

class BurstModulator:
    default_backoff_db: ClassVar[float]
    def __init__(self, backoff_db: float = ...) -> None: ...
    def modulate(
        self,
        layout: BurstLayout,
        header: BurstHeader,
        payload: ArrayLike | None = None,
        stream: int = 0,
        offset: float = 0,
        stretch: float = 0,
        weights: ArrayLike | None = None,
    ) -> NDArray[np.complex64]: ...

class BurstDemodulator:
    def __init__(self, carrier: float = 0) -> None: ...
    def demodulate(
        self, layout: BurstLayout, samples: ArrayLike, start: int, offset: float = 0
    ) -> list[StreamReception | None]: ...

class BurstReceiver:
    widest_offset: ClassVar[float]
    position: int
    settled: int
    def __init__(
        self,
        network: int,
        senders: dict[int, KnownSender],
        max_offset: float,
        carrier: float = 0,
        antennas: int = 1,
    ) -> None: ...
    def receive(self, samples: ArrayLike) -> list[ReceivedBurst]: ...
    def expect(self, sender: int, start: int, offset: float = 0) -> None: ...
    def skip(self, start: int, end: int) -> None: ...
    def restart(self, position: int) -> None: ...

class queued_block(gr.block):
    def push(self, port: int, items: NDArray[Any]) -> None: ...
    def push_float(self, port: int, value: float) -> None: ...
    def queued(self, port: int) -> int: ...
    def tag_time(self, key: str, item: int, time: int, sample_rate: float) -> None: ...
    def tag_burst(self, length: int, time: int, sample_rate: float) -> None: ...
    def end(self) -> None: ...

class gathering_block(queued_block):
    def await_frames(self, ports: list[int]) -> None: ...
    def has_frame(self, port: int) -> bool: ...
    def take_frame(self, port: int, dtype: np.dtype[Any]) -> NDArray[Any]: ...

class stepped_block(gathering_block):
    def __init__(
        self, name: str, inputs: list[int], outputs: list[int], frame_lengths: list[int]
    ) -> None: ...

class sending_block(gathering_block):
    def __init__(
        self,
        name: str,
        inputs: list[int],
        frame_lengths: list[int],
        antennas: int,
        sample_rate: float,
        backoff_db: float,
    ) -> None: ...
    def add_stream(
        self,
        layout: BurstLayout,
        number: int,
        header: BurstHeader,
        parts: list[NDArray[Any]],
        interleaved: bool,
        beams: dict[int, NDArray[Any] | None],
        offset: float,
        stretch: float,
    ) -> bool: ...
    def send(self, time: int, zeros_before: int, zeros_after: int) -> None: ...

class timed_block(queued_block):
    def __init__(
        self, name: str, antennas: int, outputs: list[int], sample_rate: float, least_samples: int
    ) -> None: ...

class event_block(gr.block):
    def __init__(self, name: str, wanted_events: list[str]) -> None: ...

class ReceivedFrame:
    def __init__(
        self, symbol_ports: list[int], gains_port: int, length: int, interleaved: bool
    ) -> None: ...

class receiving_block(queued_block):
    samples: int
    def __init__(
        self,
        name: str,
        antennas: int,
        outputs: list[int],
        sample_rate: float,
        least_samples: int,
        receiver: BurstReceiver,
    ) -> None: ...
    def deliver(self, frame: ReceivedFrame, streams: list[StreamReception | None]) -> None: ...
    def wake_at(self, position: int, settled: int) -> None: ...
    def hold_back(self, network: int, slots: set[int]) -> None: ...
    def take_silence(self, count: int) -> None: ...

class NetworkShape:
    sensors: int
    relay_antennas: int
    destination_antennas: int
    return_slots: int
    def __init__(self, sensors: int, relay: int, destination: int, /) -> None: ...

class PairDetector:
    def __init__(
        self, kind: str, pairs: int, antennas: int, symbols: int, states: int, /
    ) -> None: ...
    def detect(
        self,
        received: NDArray[np.complex64],
        states: NDArray[np.complex64],
        priors: NDArray[np.float32] | None,
        /,
    ) -> NDArray[np.float32]: ...

def decode_xor(
    code: RaCode, logs: NDArray[np.float32], decoder: str, limit: Iterations, /
) -> NDArray[np.uint8]: ...
def xor_extrinsic(
    code: RaCode, logs: NDArray[np.float32], limit: Iterations, /
) -> NDArray[np.float32]: ...

class mimo_channel(frame_block):
    def __init__(
        self,
        rows: int,
        snr_db: Sequence[float],
        channel: object = "awgn",
        seed: int = 0,
        matrix: Sequence[complex] = (),
        coherence: int = 1,
        conversations: int = 1,
    ) -> None: ...
    def _serve_slot(self, timing: FrameTiming, pilots: int, /) -> None: ...
    def set_snr_db(self, snr_db: Sequence[float]) -> None: ...

class mimo_link(frame_block):
    def __init__(
        self,
        frame_length: int,
        rows: int,
        columns: int,
        seed: int | None = None,
        slots: Sequence[int] = (),
    ) -> None: ...

class xor_frames(frame_block):
    def __init__(self, mask: Sequence[int], inputs: int = 1, keep_empty: bool = False) -> None: ...

class pnc_precoder(frame_block):
    def __init__(
        self,
        frame_length: int,
        shape: NetworkShape,
        precoder: str = "align",
        alpha: float = 0,
        states: int = 1,
    ) -> None: ...

class pnc_beamformer(frame_block):
    def __init__(
        self, frame_length: int, shape: NetworkShape, downlink: str = "matched", states: int = 1
    ) -> None: ...

class pair_detector(frame_block):
    def __init__(
        self,
        frame_length: int,
        sensors: int,
        antennas: int,
        detector: str = "sphere",
        states: int = 1,
    ) -> None: ...

class mimo_demapper(frame_block):
    def __init__(
        self,
        frame_length: int,
        streams: int,
        antennas: int,
        detector: str = "wl-mmse",
        states: int = 1,
    ) -> None: ...

class acnc_decoder(frame_block):
    def __init__(self, code: RaCode, decoder: str = "acnc", iterations: int = 50) -> None: ...

class pnc_decoder(frame_block):
    def __init__(
        self,
        code: RaCode,
        sensors: int,
        antennas: int,
        detector: str = "sphere",
        decoder: str = "acnc",
        iterations: int = 50,
        detector_passes: int = 1,
        states: int = 1,
    ) -> None: ...

class ConvCode(Code):
    def __init__(
        self,
        k: int,
        generators: Sequence[int],
        termination: str,
        puncturing: str,
        recursive: bool,
        inverted: int,
        /,
    ) -> None: ...
    @property
    def constraint_length(self) -> int: ...
    @property
    def precision(self) -> int: ...
    def _set_precision(self, bits: int, /) -> None: ...
    def _at(self, bits: int | None, /) -> ConvCode: ...
    def _decode(self, llr: NDArray[np.float32], /) -> NDArray[np.uint8]: ...
    def _decode_xor(
        self, a: NDArray[np.float32], b: NDArray[np.float32], rule: str, /
    ) -> NDArray[np.uint8]: ...
    def _fec_decoder(self, options: FecOptions, /) -> Any: ...

def call_fec_decoder(decoder: Any, soft: NDArray[np.uint8], /) -> NDArray[np.uint8]: ...
def soft_xor(
    a: NDArray[np.float32], b: NDArray[np.float32], rule: str, /
) -> NDArray[np.float32]: ...

class viterbi_decoder(frame_block):
    def __init__(
        self, code: ConvCode, length_tag: str = "packet_len", precision: int | None = None
    ) -> None: ...

class soft_combiner(frame_block):
    def __init__(self, inputs: int = 2, rule: str = "exact") -> None: ...

class xor_forwarder(frame_block):
    def __init__(self, code: object, mode: str = "auto", mask: Sequence[int] = ()) -> None: ...

class xor_demapper(frame_block):
    def __init__(self, frame_length: int) -> None: ...

_Bytes = NDArray[np.uint8]
_Floats = NDArray[np.float32]

class ReedSolomon:
    def __init__(
        self, n: int, k: int, field_poly: int | None, first_root: int, root_step: int, /
    ) -> None: ...
    @property
    def n(self) -> int: ...
    @property
    def k(self) -> int: ...
    @property
    def symbol_bits(self) -> int: ...
    @property
    def field_poly(self) -> int: ...
    def _encode(self, data: _Bytes, /) -> _Bytes: ...
    def _decode(
        self, words: _Bytes, erased: _Bytes | None, /
    ) -> tuple[_Bytes, NDArray[np.int32]]: ...

class AbpSettings:
    reference: bool
    def __init__(self, passes: int, damping: float, /) -> None: ...

class AlgebraicCode(Code):
    @overload
    def __init__(self, code: ReedSolomon, /) -> None: ...
    @overload
    def __init__(self, n: int, k: int, /) -> None: ...
    @property
    def symbol_bits(self) -> int: ...
    def _decode(self, llr: _Floats, settings: AbpSettings, /) -> tuple[_Bytes, _Floats]: ...
    def _extrinsics(self, llr: _Floats, settings: AbpSettings, /) -> _Floats: ...
    def _fec_decoder(self, settings: AbpSettings, options: FecOptions, /) -> Any: ...

class RscCode(Code):
    def __init__(
        self, k: int, generators: Sequence[int], puncturing: str, termination: str, /
    ) -> None: ...
    @property
    def precision(self) -> int: ...
    def _set_precision(self, bits: int, /) -> None: ...
    def _at(self, bits: int | None, /) -> RscCode: ...
    def _decode(self, llr: _Floats, bcjr: str, /) -> _Bytes: ...
    def _decode_soft(self, llr: _Floats, bcjr: str, /) -> _Floats: ...
    def _fec_decoder(self, bcjr: str, options: FecOptions, /) -> Any: ...

class MarcSettings:
    def __init__(
        self, loop: str, iterations: int, damping: float | None, bcjr: str, reference: bool, /
    ) -> None: ...

class MarcCode:
    def __init__(
        self,
        word_code: AlgebraicCode,
        words: int,
        network_code: str,
        generators: Sequence[int],
        interleaver: str,
        seed: int,
        puncturing: str = "01",
        words2: int | None = None,
    ) -> None: ...
    @property
    def k(self) -> int: ...
    @property
    def n(self) -> int: ...
    @property
    def relay_n(self) -> int: ...
    @property
    def words(self) -> int: ...
    @property
    def packet_bits(self) -> int: ...
    def _user_code(self, user: int, /) -> Code: ...
    def _row_start(self, user: int, packet: int, /) -> int: ...
    def _encode(self, bits: _Bytes, mask: int, /) -> _Bytes: ...
    def _decode(
        self, llr: _Floats, mask: int, settings: MarcSettings, trace: bool, /
    ) -> tuple[_Bytes, _Floats, _Floats]: ...
    def _column_extrinsics(self, llr: _Floats, settings: MarcSettings, /) -> _Floats: ...
    def _word_replies(self, llr: _Floats, settings: MarcSettings, /) -> _Floats: ...

class abp_decoder(frame_block):
    def __init__(
        self,
        code: AlgebraicCode,
        passes: int = 20,
        damping: float = 0.1,
        length_tag: str = "packet_len",
    ) -> None: ...

class bcjr_decoder(frame_block):
    def __init__(
        self,
        code: RscCode,
        bcjr: str = "log-map",
        length_tag: str = "packet_len",
        precision: int | None = None,
    ) -> None: ...

class marc_combiner(frame_block):
    def __init__(self, code: MarcCode, check_crc: bool = True) -> None: ...

class marc_decoder(frame_block):
    def __init__(
        self,
        code: MarcCode,
        iterations: int = 10,
        loop: str = "tuned",
        damping: float | None = None,
        bcjr: str = "log-map",
    ) -> None: ...

class qpsk_mapper(frame_block):
    def __init__(self, frame_length: int = 2, length_tag: str = "packet_len") -> None: ...

class qpsk_demapper(frame_block):
    def __init__(self, frame_length: int = 2, length_tag: str = "packet_len") -> None: ...

min_sources: int
max_sources: int

def network_decode(
    parities: Sequence[int], llr: NDArray[np.float32], method: str, /
) -> NDArray[np.float32]: ...
def nearest_sum(wanted: int, known: Sequence[int], /) -> int: ...

class source_role:
    def __init__(
        self,
        sources: int,
        own: int,
        parity: int,
        peers: Sequence[int],
        hears_parities: bool,
        relayed: bool,
        /,
    ) -> None: ...

class parity_former(frame_block):
    def __init__(self, role: source_role, k: int, n: int | None, /) -> None: ...

class network_decoder(frame_block):
    def __init__(
        self, sources: int, frame_length: int, decoder: str = "auto", soft: bool = False
    ) -> None: ...
