// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <sys/types.h>

#include <vector>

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

    /// A look at every thread costs more than all else in the air, so unless it must be `thorough`
    /// it looks at those that are most often busy. It gives up in time, if some thread never rests.
    void wait_until_idle(bool thorough);

private:
    struct Thread {
        long id;
        int status_file;
        size_t times_busy;
        /// The processor time of a library's thread that has not run since we found it; else -1.
        int64_t dormant_at;
    };

    void find_threads();
    bool any_busy(size_t count);
    bool all_idle();

    /// The most often busy first.
    std::vector<Thread> d_threads;
    nlink_t d_folder_links = 0;
};

} // namespace gr::coopnet::air
