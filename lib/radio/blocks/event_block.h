// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/block.h>

namespace gr::coopnet {

/// Takes a USRP Sink's messages on its port async_msgs. Nearly all only acknowledge a burst.
class event_block : public gr::block
{
public:
    event_block(const std::string& name, const std::vector<std::string>& wanted_events);

protected:
    /// One of those that are wanted. `time` is the radio's, in seconds, or NaN.
    virtual void note(const std::string& event, double time) = 0;

private:
    void handle(const pmt::pmt_t& message);

    std::vector<pmt::pmt_t> d_wanted;
};

} // namespace gr::coopnet
