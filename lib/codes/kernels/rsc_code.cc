// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/require.h>
#include <gnuradio/coopnet/kernels/rsc_code.h>

namespace gr::coopnet {
namespace {

std::vector<int64_t> feedback_first(const std::vector<int64_t>& generators)
{
    require(generators.size() == 2,
            "generators must be two, the parity's and then the feedback's, not ",
            generators.size());
    const int64_t forward = generators[0];
    const int64_t feedback = generators[1];
    require(1 <= forward && 2 <= feedback && (forward | feedback) < 2 << RscCode::max_memory,
            "generators must be at most 177 in octal, the first at least 1 and the last 2");
    require(forward < feedback || (forward ^ feedback) < feedback,
            "the last of the generators is the feedback, and needs as many bits as the first");
    require(forward != feedback, "the generators must differ, or the parity repeats the input");
    return {feedback, forward};
}

std::string with_every_input(const std::string& puncturing)
{
    require(puncturing.find('1') != std::string::npos &&
                puncturing.find_first_not_of("01") == std::string::npos,
            "puncturing must be 0s and at least one 1, such as '01'");
    return std::string(puncturing.size(), '1') + "/" + puncturing;
}

} // namespace

RscCode::RscCode(int64_t k, const std::vector<int64_t>& generators, const std::string& puncturing,
                 const std::string& termination)
    : ConvCode(static_cast<int64_t>(require_range("k", k, 1, max_k)), feedback_first(generators),
               termination, with_every_input(puncturing), true)
{
}

std::shared_ptr<const Code> RscCode::shortened(size_t bits) const
{
    return copy_with_length(*this, bits);
}

} // namespace gr::coopnet
