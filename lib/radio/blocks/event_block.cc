// SPDX-License-Identifier: GPL-3.0-or-later
#include "event_block.h"

#include <gnuradio/io_signature.h>

#include <cmath>

namespace gr::coopnet {
namespace {

double seconds_of(const pmt::pmt_t& stamp)
{
    const auto value = [](const pmt::pmt_t& part) {
        if (pmt::is_uint64(part)) {
            return static_cast<double>(pmt::to_uint64(part));
        }
        return pmt::is_integer(part) || pmt::is_real(part) ? pmt::to_double(part) : NAN;
    };
    return pmt::is_pair(stamp) ? value(pmt::car(stamp)) + value(pmt::cdr(stamp)) : NAN;
}

} // namespace

event_block::event_block(const std::string& name, const std::vector<std::string>& wanted_events)
    : gr::block(name, io_signature::make(0, 0, 0), io_signature::make(0, 0, 0))
{
    for (const std::string& event : wanted_events) {
        d_wanted.push_back(pmt::intern(event));
    }
    const pmt::pmt_t port = pmt::intern("async_msgs");
    message_port_register_in(port);
    set_msg_handler(port, [this](const pmt::pmt_t& message) { handle(message); });
}

void event_block::handle(const pmt::pmt_t& message)
{
    static const pmt::pmt_t events_key = pmt::intern("event_code");
    static const pmt::pmt_t time_key = pmt::intern("time_spec");
    try {
        const pmt::pmt_t fields = pmt::cdr(message);
        const pmt::pmt_t events = pmt::dict_ref(fields, events_key, pmt::PMT_NIL);
        for (const pmt::pmt_t& event : d_wanted) {
            if (pmt::list_has(events, event)) {
                note(pmt::symbol_to_string(event),
                     seconds_of(pmt::dict_ref(fields, time_key, pmt::PMT_NIL)));
            }
        }
    } catch (const pmt::exception&) {
        return; // it is not from a USRP Sink
    }
}

} // namespace gr::coopnet
