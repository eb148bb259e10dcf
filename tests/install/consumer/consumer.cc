// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/coopnet/kernels/conv_code.h>

#include <array>
#include <iostream>

int main()
{
    const gr::coopnet::ConvCode code(1, {023, 035}, "terminated", "");
    // The answer to an impulse, with its first value wrong.
    const std::array<float, 10> llr{-1, 1, -1, 1, -1, 1, 1, -1, 1, 1};
    uint8_t bit = 0;
    viterbi_decode(code, llr.data(), 1, &bit);
    std::cout << int{bit} << '\n';
}
