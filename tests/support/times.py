"""UHD's time tags."""

from fractions import Fraction

import pmt


def samples_of(time, sample_rate):
    """From UHD's tuple of whole and fractional seconds, exactly even for a clock set to UTC."""
    seconds = pmt.to_uint64(pmt.tuple_ref(time, 0))
    fraction = pmt.to_double(pmt.tuple_ref(time, 1))
    return int(round((seconds + Fraction(fraction)) * Fraction(sample_rate)))


def time_of(samples, sample_rate):
    seconds, fraction = divmod(samples / Fraction(sample_rate), 1)
    return pmt.make_tuple(pmt.from_uint64(seconds), pmt.from_double(float(fraction)))
