// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sys/types.h>

#include <map>

namespace gr::coopnet::air {

/// Tells when the other threads of this process have nothing left to do.
///
/// The air waits for that before it moves on, so computing takes no air time, and a slow or busy
/// machine makes no burst late.
class HostWatch
{
public:
    HostWatch() = default;
    ~HostWatch();
    HostWatch(const HostWatch&) = delete;
    HostWatch& operator=(const HostWatch&) = delete;

    /// Gives up after a while, in case some thread never rests.
    void wait_until_idle();

private:
    void find_threads();
    bool any_busy();

    std::map<long, int> d_status_files; // by thread
    long d_last_busy = 0;
    nlink_t d_folder_links = 0;
};

} // namespace gr::coopnet::air
