// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/channel_model.h>

#include <complex>
#include <map>
#include <string>
#include <vector>

// The virtual air: a SoapySDR driver that joins processes on one machine through shared memory.
// Times are in samples. "Air time" counts them on a perfect clock that all nodes share.
namespace gr::coopnet::air {

using Sample = std::complex<float>;

inline constexpr size_t max_nodes = 32;
inline constexpr size_t max_channels = 8;

struct Path {
    double delay;
    Sample gain;
};

/// What one of this node's channels hears of one of a sender's.
struct Link {
    size_t sender;
    size_t sender_channel;
    size_t channel;
    /// Whether it also fades, by the settings' law.
    bool fading;
    std::vector<Path> paths;
    /// Instead, the fades of its bursts in turn, over and over.
    std::vector<Sample> fades;
};

/// A fault of the receiver, between two air times.
struct Mishap {
    enum class Kind { drop, dc, gain };
    Kind kind;
    double begin;
    double end;
    float amount;
};

/// A device's flaws. With all at zero it is ideal.
struct Hardware {
    /// Of each synthesiser: its RMS in radians, and its corner in cycles per sample.
    double phase_noise;
    double phase_noise_bandwidth;
    /// As a share of the signal's amplitude.
    float image;
    /// These two are amplitudes, where full scale at the reference gain is 1.
    float lo_leakage;
    float saturation;
    int converter_bits;
    int64_t settling;
    /// From the time that a sample is stamped with to its leaving.
    int64_t delay;
    bool gains_act;
    /// Whether it refuses what a B200 would.
    bool b200_limits;
    double master_clock_rate;
};

/// One node's device arguments, as docs/virtual-air.md lists them.
struct Settings {
    static constexpr double max_latency = 1 << 18;
    static constexpr double max_buffer = 1 << 18;
    /// How far beyond its latency the device takes samples. An X310 holds about this many.
    static constexpr int64_t queue_length = 1 << 17;
    static constexpr double max_delay = 1 << 12;

    explicit Settings(const std::map<std::string, std::string>& arguments);

    std::string air;
    size_t node;
    size_t channels;
    /// Time stands still until this many nodes have joined.
    size_t quorum;
    double rate;
    /// The oscillator's error, as a fraction.
    double clock_error;
    double latency;
    /// Whether the air follows the wall clock, and so waits for no host.
    bool wall_clock;
    /// The samples that a host may then fall behind before they overflow.
    int64_t buffer;
    /// The RMS of the noise; full scale is 1.
    float noise;
    /// The most air seconds per real second; 0 for no limit.
    double speed;
    uint64_t seed;
    /// A new fade for each burst, unless it has a Doppler shift, which is per sample.
    std::shared_ptr<const ChannelModel> fading;
    std::vector<Link> links;
    std::vector<Mishap> mishaps;
    Hardware hardware{};
};

} // namespace gr::coopnet::air
