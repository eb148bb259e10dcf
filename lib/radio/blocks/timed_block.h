// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "queued_block.h"

#include <gnuradio/coopnet/radio/burst_layout.h>

namespace gr::coopnet {

/// Reads a radio's antennas in step, and its time from the rx_time tags on the first.
class timed_block : public queued_block
{
public:
    /// It waits for at least `least_samples`.
    timed_block(const std::string& name, size_t antennas, const Ports& outputs, double sample_rate,
                int least_samples);

protected:
    /// In one call, so that outputs do not wait long behind a full input.
    static constexpr int most_samples = 1 << 16;

    /// The radio's time at the next sample, in samples. `in_hand` have come from there on.
    virtual void set_time(int64_t time, size_t in_hand) = 0;
    virtual void take_samples(const std::vector<const Sample*>& antennas, size_t count) = 0;

private:
    void require_items(gr_vector_int& required) final;
    void advance(gr_vector_int& available, gr_vector_const_void_star& inputs) final;

    double d_sample_rate;
    int d_least_samples;
    pmt::pmt_t d_time_key = pmt::intern("rx_time");
};

} // namespace gr::coopnet
