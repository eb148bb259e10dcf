// SPDX-License-Identifier: GPL-3.0-or-later
#include "settings.h"

#include <gnuradio/coopnet/kernels/require.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fstream>

namespace gr::coopnet::air {
namespace {

constexpr double far_future = 1e15;

std::vector<std::string> split(const std::string& text, char separator)
{
    std::vector<std::string> parts;
    std::istringstream stream(text);
    for (std::string part; std::getline(stream, part, separator);) {
        parts.push_back(part);
    }
    return parts;
}

double parse(const std::string& name, const std::string& text, double low, double high)
{
    double value = 0;
    const char* end = text.data() + text.size();
    const auto result = std::from_chars(text.data(), end, value);
    require(result.ec == std::errc() && result.ptr == end && low <= value && value <= high,
            "virtual air: ", name, " must be a number from ", low, " to ", high, ", not '", text,
            "'");
    return value;
}

size_t parse_index(const std::string& name, const std::string& text, size_t count)
{
    return static_cast<size_t>(parse(name, text, 0, static_cast<double>(count - 1)));
}

Link parse_link(const std::string& text, size_t channels)
{
    const std::vector<std::string> fields = split(text, ':');
    require(fields.size() >= 7 && fields.size() % 3 == 1, "virtual air: a link is ",
            "SENDER:CHANNEL:CHANNEL:FADING, then :DELAY:REAL:IMAG for each path, not '", text, "'");
    Link link{parse_index("a link's sender", fields[0], max_nodes),
              parse_index("a sender's channel", fields[1], max_channels),
              parse_index("a link's channel", fields[2], channels),
              parse_index("fading", fields[3], 2) == 1,
              {},
              {}};
    for (size_t i = 4; i < fields.size(); i += 3) {
        const std::complex gain(parse("a gain", fields[i + 1], -1e6, 1e6),
                                parse("a gain", fields[i + 2], -1e6, 1e6));
        link.paths.push_back({parse("a delay", fields[i], 0, Settings::max_delay), Sample(gain)});
    }
    return link;
}

/// The file holds as many fades for each link, one link after another.
void read_fades(const std::string& path, std::vector<Link>& links)
{
    constexpr std::streamoff most_bytes = 1 << 28;
    std::ifstream file(path, std::ios::binary | std::ios::ate);
    const std::streamoff bytes = file.tellg();
    const auto row = static_cast<std::streamoff>(links.size() * sizeof(Sample));
    require(0 < bytes && bytes <= most_bytes && bytes % row == 0,
            "virtual air: fades must be a file of as many complex floats for each link, not '",
            path, "'");
    file.seekg(0);
    for (Link& link : links) {
        link.fades.resize(bytes / row);
        file.read(reinterpret_cast<char*>(link.fades.data()),
                  static_cast<std::streamsize>(link.fades.size() * sizeof(Sample)));
    }
}

Mishap parse_mishap(const std::string& text)
{
    const std::vector<std::string> fields = split(text, ':');
    require(fields.size() == 4, "virtual air: a mishap is KIND:BEGIN:END:AMOUNT, not '", text, "'");
    require_choice("a mishap", fields[0], {"drop", "dc", "gain"});
    using Kind = Mishap::Kind;
    return {fields[0] == "drop" ? Kind::drop : (fields[0] == "dc" ? Kind::dc : Kind::gain),
            parse("a mishap's start", fields[1], 0, far_future),
            parse("a mishap's end", fields[2], 0, far_future),
            static_cast<float>(parse("a mishap's amount", fields[3], -1e6, 1e6))};
}

} // namespace

Settings::Settings(const std::map<std::string, std::string>& arguments)
{
    const auto text = [&](const std::string& name, const std::string& otherwise) {
        const auto found = arguments.find(name);
        return found == arguments.end() ? otherwise : found->second;
    };
    const auto number = [&](const std::string& name, const std::string& otherwise, double low,
                            double high) { return parse(name, text(name, otherwise), low, high); };

    air = text("air", "");
    require(!air.empty() && air.size() <= 64 &&
                std::all_of(air.begin(), air.end(),
                            [](unsigned char c) { return std::isalnum(c) != 0 || c == '-'; }),
            "virtual air: air must be a name of letters, digits and hyphens, not '", air, "'");
    node = parse_index("node", text("node", "0"), max_nodes);
    channels = static_cast<size_t>(number("channels", "1", 1, max_channels));
    quorum = static_cast<size_t>(number("quorum", "1", 1, max_nodes));
    rate = number("rate", "1e6", 1e3, 1e8);
    clock_error = 1e-6 * number("ppm", "0", -100, 100);
    latency = number("latency", "0", 0, max_latency);
    require_choice("clock", text("clock", "stepped"), {"stepped", "wall"});
    wall_clock = text("clock", "stepped") == "wall";
    buffer = std::llround(number("buffer", "65536", 1000, max_buffer));
    noise = static_cast<float>(number("noise", "0.001", 0, 1));
    speed = number("speed", "1", 0, 1e6);
    seed = static_cast<uint64_t>(number("seed", "0", 0, far_future));
    fading = ChannelModel::scattering(number("rice_factor", "0", 0, 1e10),
                                      number("nakagami_m", "1", 0.5, 100),
                                      number("doppler", "0", 0, 0.5));
    hardware = {number("phase_noise", "0", 0, 20) * M_PI / 180,
                number("phase_noise_bandwidth", "0.1", 1e-6, 1e6),
                static_cast<float>(number("image", "0", 0, 1)),
                static_cast<float>(number("lo_leakage", "0", 0, 1)),
                static_cast<float>(number("saturation", "0", 0, 1e6)),
                static_cast<int>(number("converter_bits", "0", 0, 16)),
                std::llround(number("settling_time", "0", 0, far_future)),
                std::llround(number("device_delay", "0", 0, max_delay)),
                number("gains_act", "0", 0, 1) != 0,
                number("b200_limits", "0", 0, 1) != 0,
                number("master_clock_rate", text("rate", "1e6"), 1e3, 1e9)};
    for (const std::string& link : split(text("links", ""), ';')) {
        links.push_back(parse_link(link, channels));
    }
    if (arguments.count("fades") > 0 && !links.empty()) {
        read_fades(arguments.at("fades"), links);
    }
    for (const std::string& mishap : split(text("mishaps", ""), ';')) {
        mishaps.push_back(parse_mishap(mishap));
    }
}

} // namespace gr::coopnet::air
