// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstdint>
#include <initializer_list>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>

// Parameter checks. Their messages reach users unchanged in Python, GRC and on the command line.
namespace gr::coopnet {

template <class... Parts>
std::string concat(const Parts&... parts)
{
    std::ostringstream text;
    (text << ... << parts);
    return text.str();
}

template <class... Parts>
void require(bool condition, const Parts&... message)
{
    if (!condition) {
        throw std::invalid_argument(concat(message...));
    }
}

/// Returns `value` if it lies in [low, high].
size_t require_range(std::string_view name, int64_t value, int64_t low, int64_t high);

uint64_t require_non_negative(std::string_view name, int64_t value);

/// Returns the place of `value` among the choices.
size_t require_choice(std::string_view name, std::string_view value,
                      std::initializer_list<std::string_view> choices);

} // namespace gr::coopnet
