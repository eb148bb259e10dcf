// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "fec_packets.h"

#include <gnuradio/coopnet/fecapi.h>
#include <gnuradio/coopnet/kernels/require.h>

#include <mutex>

namespace gr::coopnet {

/// The type of generic_work()'s input, which is const in newer releases of GNU Radio.
template <class Interface, class Input>
Input input_of(void (Interface::*work)(Input, void*));
using fec_input = decltype(input_of(&fec::generic_decoder::generic_work));

/// What the encoder and the decoder share.
template <class Interface>
class fec_adapter : public Interface
{
public:
    fec_adapter(std::shared_ptr<const Code> code, bool pad)
        : Interface("coopnet"), d_packets(std::move(code), pad), d_packet(d_packets.one_frame())
    {
    }

    std::map<std::string, uint64_t> faults() const override
    {
        const std::scoped_lock lock(d_mutex);
        return d_faults;
    }

protected:
    void report(const std::string& kind, const std::string& message)
    {
        const std::scoped_lock lock(d_mutex);
        if (d_faults[kind]++ == 0) {
            this->d_logger->warn("{} (any repeats are only counted)", message);
        }
    }

    /// Not in set_frame_size(), which gr-fec also calls with its MTU, and again for one packet.
    void report_length(const std::string& size)
    {
        report("wrong length",
               concat("dropped a packet of ", size, ": the code takes ", d_packets.describe()));
    }

    FecPackets d_packets;
    /// The one that generic_work() gets next.
    FecPacket d_packet;

private:
    mutable std::mutex d_mutex;
    std::map<std::string, uint64_t> d_faults;
};

} // namespace gr::coopnet
