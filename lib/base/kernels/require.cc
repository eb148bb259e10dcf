// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>

namespace gr::coopnet {

size_t require_range(std::string_view name, int64_t value, int64_t low, int64_t high)
{
    require(low <= value && value <= high, name, " must be from ", low, " to ", high, ", not ",
            value);
    return static_cast<size_t>(value);
}

uint64_t require_non_negative(std::string_view name, int64_t value)
{
    require(value >= 0, name, " must be 0 or more, not ", value);
    return static_cast<uint64_t>(value);
}

size_t require_choice(std::string_view name, std::string_view value,
                      std::initializer_list<std::string_view> choices)
{
    std::string listed;
    size_t place = 0;
    for (const std::string_view choice : choices) {
        if (choice == value) {
            return place;
        }
        ++place;
        listed += concat(listed.empty() ? "'" : " or '", choice, "'");
    }
    throw std::invalid_argument(concat(name, " must be ", listed, ", not '", value, "'"));
}

} // namespace gr::coopnet
