// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "gathering_block.h"

#include <gnuradio/coopnet/radio/burst_modulator.h>

namespace gr::coopnet {

/// Makes frames into timed bursts, with an output for each antenna.
class sending_block : public gathering_block
{
public:
    /// What one stream of a burst carries.
    struct Stream {
        size_t number;
        /// Its `symbols` are those of each part. It has a payload if that is set, as in a sounding,
        /// or if the parts are not silent.
        BurstHeader header;
        /// They are added up.
        std::vector<const Sample*> parts;
        bool interleaved;
        /// Each antenna that sends it, with a weight for each column, or null.
        std::vector<std::pair<size_t, const Sample*>> beams;
    };

    sending_block(const std::string& name, const Ports& inputs,
                  const std::vector<size_t>& frame_lengths, size_t antennas, double sample_rate,
                  double backoff_db);

    /// Adds to the next burst. Returns whether the stream has a payload.
    bool add_stream(const BurstLayout& layout, Stream stream, Correction correction);
    /// Queues that burst to start at `time`, between so many zeros.
    void send(int64_t time, size_t zeros_before, size_t zeros_after);

private:
    BurstModulator d_modulator;
    double d_sample_rate;
    std::vector<Sample> d_payload;
    std::vector<std::vector<Sample>> d_burst;
};

} // namespace gr::coopnet
