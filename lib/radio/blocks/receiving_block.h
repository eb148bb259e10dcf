// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "timed_block.h"

#include <gnuradio/coopnet/radio/burst_receiver.h>

#include <atomic>
#include <set>

namespace gr::coopnet {

/// Finds the bursts in a radio's samples, and queues their payloads as frames.
class receiving_block : public timed_block
{
public:
    /// Where what one port of a node hears comes out.
    struct Frame {
        /// The outputs of each antenna's symbols. A sounding has none.
        std::vector<size_t> symbol_ports;
        /// It gets an (antennas, streams) matrix for each symbol, or each column of a sounding.
        size_t gains_port;
        size_t length;
        bool interleaved;
    };

    receiving_block(const std::string& name, size_t antennas, const Ports& outputs,
                    double sample_rate, int least_samples, std::shared_ptr<BurstReceiver> receiver);

    /// Queues the frame of these overlapping streams. What is null or was not sent gives zeros.
    void deliver(const Frame& frame, const std::vector<const StreamReception*>& streams);
    /// Has `hear` called, with or without bursts, once the receiver's position or the sample up
    /// to which it has settled gets this far.
    void wake_at(int64_t position, int64_t settled);
    /// Bursts of this network's `slots` wait for the next call of `hear`, and cause none.
    void hold_back(uint32_t network, std::set<uint32_t> slots);
    /// Goes on as if these zeros had come.
    void take_silence(size_t count);
    /// All that it has taken since it started.
    int64_t samples() const { return d_samples; }

    bool start() override;

protected:
    virtual void hear(std::vector<ReceivedBurst> bursts) = 0;

private:
    void take_samples(const std::vector<const Sample*>& antennas, size_t count) final;

    std::shared_ptr<BurstReceiver> d_receiver;
    size_t d_antennas;
    std::atomic<int64_t> d_samples = 0;
    uint32_t d_network = 0;
    std::set<uint32_t> d_held_slots;
    std::vector<ReceivedBurst> d_bursts;
    int64_t d_wake_position = 0;
    int64_t d_wake_settled = 0;
};

} // namespace gr::coopnet
