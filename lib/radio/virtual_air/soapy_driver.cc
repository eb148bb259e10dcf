// SPDX-License-Identifier: GPL-3.0-or-later
// VirtualRadio as a SoapySDR device, with the ranges and antennas of a B200.
#include "virtual_radio.h"

#include <gnuradio/coopnet/kernels/require.h>

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Formats.hpp>
#include <SoapySDR/Registry.hpp>
#include <SoapySDR/Time.hpp>

#include <algorithm>
#include <list>

namespace gr::coopnet::air {
namespace {

using SoapySDR::Kwargs;
using Names = std::vector<std::string>;

struct OpenStream {
    int direction;
    std::vector<size_t> channels;
};

OpenStream& opened(SoapySDR::Stream* stream) { return *reinterpret_cast<OpenStream*>(stream); }

/// The gains at which links have their stated strength: 70 % and 50 % of the ranges.
constexpr double reference_tx_gain = 62.75;
constexpr double reference_rx_gain = 38;
constexpr double fastest_master_clock = 61.44e6;

/// One direction's settings, which all its channels share.
struct Controls {
    std::map<std::string, double> frequencies{{"RF", 0}, {"BB", 0}};
    double gain = 0;
    std::string antenna = "TX/RX";
};

class Device : public SoapySDR::Device
{
public:
    explicit Device(const Kwargs& arguments) : d_radio(Settings(arguments)) { tune(); }

    std::string getDriverKey() const override { return "coopnet"; }
    std::string getHardwareKey() const override { return "virtual air"; }
    size_t getNumChannels(int /*direction*/) const override { return d_radio.settings().channels; }

    double getMasterClockRate() const override { return hardware().master_clock_rate; }
    double getSampleRate(int /*direction*/, size_t /*channel*/) const override { return rate(); }
    std::vector<double> listSampleRates(int /*direction*/, size_t /*channel*/) const override
    {
        return {rate()};
    }

    Names listFrequencies(int /*direction*/, size_t /*channel*/) const override
    {
        return {"RF", "BB"};
    }
    SoapySDR::RangeList getFrequencyRange(int /*direction*/, size_t /*channel*/,
                                          const std::string& name) const override
    {
        return {name == "RF" ? SoapySDR::Range(70e6, 6e9) : SoapySDR::Range(-16e6, 16e6)};
    }
    double getFrequency(int direction, size_t /*channel*/, const std::string& name) const override
    {
        return d_ends.at(direction).frequencies.at(name);
    }
    void setFrequency(int direction, size_t channel, const std::string& name, double frequency,
                      const Kwargs& /*arguments*/) override
    {
        const SoapySDR::Range range = getFrequencyRange(direction, channel, name).front();
        d_ends.at(direction).frequencies.at(name) =
            std::clamp(frequency, range.minimum(), range.maximum());
        tune();
    }

    Names listGains(int /*direction*/, size_t /*channel*/) const override { return {"PGA"}; }
    SoapySDR::Range getGainRange(int direction, size_t /*channel*/,
                                 const std::string& /*name*/) const override
    {
        return {0, direction == SOAPY_SDR_TX ? 89.75 : 76, 0.25};
    }
    double getGain(int direction, size_t /*channel*/, const std::string& /*name*/) const override
    {
        return d_ends.at(direction).gain;
    }
    void setGain(int direction, size_t channel, const std::string& name, double gain) override
    {
        const SoapySDR::Range range = getGainRange(direction, channel, name);
        d_ends.at(direction).gain = std::clamp(gain, range.minimum(), range.maximum());
        tune();
    }

    Names listAntennas(int direction, size_t /*channel*/) const override
    {
        return direction == SOAPY_SDR_TX ? Names{"TX/RX"} : Names{"TX/RX", "RX2"};
    }
    std::string getAntenna(int direction, size_t /*channel*/) const override
    {
        return d_ends.at(direction).antenna;
    }
    void setAntenna(int direction, size_t /*channel*/, const std::string& name) override
    {
        require_choice("antenna", name, {"TX/RX", "RX2"});
        d_ends.at(direction).antenna = name;
    }

    Names listClockSources() const override { return {"internal", "external", "gpsdo"}; }
    Names listTimeSources() const override { return listClockSources(); }
    std::string getClockSource() const override { return d_clock_source; }
    void setClockSource(const std::string& source) override
    {
        d_clock_source = source;
        d_radio.use_shared_clock(source != "internal");
    }
    void setTimeSource(const std::string& source) override
    {
        // A B200mini has one input, for the 10 MHz or the PPS.
        require(!hardware().b200_limits || source != "external" || d_clock_source != "external",
                "the external reference cannot be both the time source and the clock source");
    }
    Names listSensors() const override { return {"ref_locked"}; }
    SoapySDR::ArgInfo getSensorInfo(const std::string& /*name*/) const override
    {
        SoapySDR::ArgInfo info;
        info.type = SoapySDR::ArgInfo::BOOL;
        return info;
    }
    std::string readSensor(const std::string& /*name*/) const override { return "true"; }

    bool hasHardwareTime(const std::string& /*what*/) const override { return true; }
    long long getHardwareTime(const std::string& what) const override
    {
        const long long time = nanoseconds(d_radio.time());
        const long long last_pulse = hardware().b200_limits ? 0 : time - time % 1'000'000'000;
        return what == "PPS" ? last_pulse : time;
    }
    void setHardwareTime(long long time, const std::string& what) override
    {
        if (what != "CMD") { // timed commands take effect at once
            d_radio.set_time(SoapySDR::timeNsToTicks(time, rate()));
        }
    }

    SoapySDR::Stream* setupStream(int direction, const std::string& format,
                                  const std::vector<size_t>& channels,
                                  const Kwargs& /*arguments*/) override
    {
        require_choice("the stream format", format, {SOAPY_SDR_CF32});
        for (const size_t channel : channels) {
            require(channel < getNumChannels(direction), "the device has no channel ", channel);
        }
        // A B200 checks this only now, which for gr-uhd is when the flowgraph starts.
        const double fastest = fastest_master_clock / (channels.size() > 1 ? 2 : 1);
        require(!hardware().b200_limits || hardware().master_clock_rate <= fastest,
                "a master clock rate of ", hardware().master_clock_rate / 1e6, " MHz exceeds the ",
                fastest / 1e6, " MHz that is possible with ", channels.size(), " channel(s)");
        d_streams.push_back({direction, channels.empty() ? std::vector<size_t>{0} : channels});
        return reinterpret_cast<SoapySDR::Stream*>(&d_streams.back());
    }
    size_t getStreamMTU(SoapySDR::Stream* /*stream*/) const override
    {
        return d_radio.packet_length();
    }
    int activateStream(SoapySDR::Stream* stream, int flags, long long time,
                       size_t /*count*/) override
    {
        if (opened(stream).direction == SOAPY_SDR_RX) {
            d_radio.start_receiving(ticks(flags, time));
        }
        return 0;
    }
    int deactivateStream(SoapySDR::Stream* stream, int /*flags*/, long long /*time*/) override
    {
        if (opened(stream).direction == SOAPY_SDR_RX) {
            d_radio.stop_receiving();
        }
        return 0;
    }

    int readStream(SoapySDR::Stream* stream, void* const* buffers, size_t count, int& flags,
                   long long& time, long timeout) override
    {
        using Outcome = VirtualRadio::Received::Outcome;
        const auto received =
            d_radio.receive(opened(stream).channels, reinterpret_cast<Sample* const*>(buffers),
                            count, VirtualRadio::Timeout(timeout));
        if (received.outcome != Outcome::samples) {
            return received.outcome == Outcome::timeout ? SOAPY_SDR_TIMEOUT : SOAPY_SDR_OVERFLOW;
        }
        flags = SOAPY_SDR_HAS_TIME;
        time = nanoseconds(received.time);
        return static_cast<int>(received.count);
    }

    int writeStream(SoapySDR::Stream* stream, const void* const* buffers, size_t count, int& flags,
                    long long time, long timeout) override
    {
        // UHD stamps every packet of a timed send, so do the same to the parts of this one.
        const std::vector<size_t>& channels = opened(stream).channels;
        const std::optional<int64_t> at = ticks(flags, time);
        std::vector<const Sample*> rest(channels.size());
        size_t sent = 0;
        for (size_t taken = 1; sent < count && taken > 0; sent += taken) {
            for (size_t i = 0; i < rest.size(); ++i) {
                rest[i] = static_cast<const Sample*>(buffers[i]) + sent;
            }
            taken =
                d_radio.send(channels, rest.data(), count - sent,
                             at ? std::optional(*at + static_cast<int64_t>(sent)) : at,
                             (flags & SOAPY_SDR_END_BURST) != 0, VirtualRadio::Timeout(timeout));
        }
        return sent > 0 || count == 0 ? static_cast<int>(sent) : SOAPY_SDR_TIMEOUT;
    }

    int readStreamStatus(SoapySDR::Stream* /*stream*/, size_t& channels, int& flags,
                         long long& time, long timeout) override
    {
        using Kind = VirtualRadio::Event::Kind;
        const auto event = d_radio.next_event(VirtualRadio::Timeout(timeout));
        if (!event) {
            return SOAPY_SDR_TIMEOUT;
        }
        channels = 1;
        time = nanoseconds(event->time);
        flags = SOAPY_SDR_HAS_TIME | (event->kind == Kind::sent ? SOAPY_SDR_END_BURST : 0);
        if (event->kind == Kind::sent) {
            return 0;
        }
        return event->kind == Kind::late ? SOAPY_SDR_TIME_ERROR : SOAPY_SDR_UNDERFLOW;
    }

private:
    void tune()
    {
        // UHD's digital mixers turn opposite ways.
        Controls& rx = d_ends[SOAPY_SDR_RX];
        Controls& tx = d_ends[SOAPY_SDR_TX];
        const double down = rx.frequencies["BB"];
        const double up = tx.frequencies["BB"];
        d_radio.tune({rx.frequencies["RF"] - down, down, rx.gain - reference_rx_gain},
                     {tx.frequencies["RF"] + up, -up, tx.gain - reference_tx_gain});
    }
    const Hardware& hardware() const { return d_radio.settings().hardware; }
    double rate() const { return d_radio.settings().rate; }
    long long nanoseconds(int64_t time) const { return SoapySDR::ticksToTimeNs(time, rate()); }
    std::optional<int64_t> ticks(int flags, long long time) const
    {
        if ((flags & SOAPY_SDR_HAS_TIME) == 0) {
            return std::nullopt;
        }
        return SoapySDR::timeNsToTicks(time, rate());
    }

    mutable VirtualRadio d_radio;
    std::array<Controls, 2> d_ends;
    std::string d_clock_source = "internal";
    std::list<OpenStream> d_streams;
};

/// There is nothing to discover: the device exists for whoever asks for it by name.
SoapySDR::KwargsList find(const Kwargs& arguments)
{
    const auto driver = arguments.find("driver");
    const bool named = driver != arguments.end() && driver->second == "coopnet";
    return named ? SoapySDR::KwargsList{arguments} : SoapySDR::KwargsList{};
}

SoapySDR::Device* make(const Kwargs& arguments) { return new Device(arguments); }

const SoapySDR::Registry registration("coopnet", &find, &make, SOAPY_SDR_ABI_VERSION);

} // namespace
} // namespace gr::coopnet::air
