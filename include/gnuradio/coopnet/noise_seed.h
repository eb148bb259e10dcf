// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/require.h>

#include <atomic>
#include <optional>
#include <utility>

namespace gr::coopnet {

/// A link's seed. All links of a kind that were given none have the same, which is seldom meant.
template <class Link>
class noise_seed
{
public:
    static constexpr const char* warning =
        "several links were made without a seed, so they have the same noise and fades; give "
        "each a seed of its own";

    explicit noise_seed(std::optional<int64_t> given)
        : d_value(require_non_negative("seed", given.value_or(0))), d_given(given.has_value())
    {
    }

    uint64_t value() const { return d_value; }

    /// Whether this is the second that runs without a seed.
    bool start()
    {
        d_counted = !d_given;
        return d_counted && ++running == 2;
    }

    void stop() { running -= static_cast<int>(std::exchange(d_counted, false)); }

private:
    static inline std::atomic<int> running = 0;

    uint64_t d_value;
    bool d_given;
    bool d_counted = false;
};

} // namespace gr::coopnet
