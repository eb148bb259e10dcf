// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/conv_code.h>

namespace gr::coopnet {

/// A recursive systematic convolutional code of rate 1/2, whose parity may be punctured.
/// Each step sends its input bit, then its parity bit unless that is punctured.
class RscCode : public ConvCode
{
public:
    static constexpr int64_t max_k = 250'000;
    static constexpr size_t max_memory = 6;

    /// `generators` are the parity's and then the feedback's. `puncturing` repeats along the
    /// steps, with a 1 where the parity is sent, as in "01".
    RscCode(int64_t k, const std::vector<int64_t>& generators, const std::string& puncturing = "1",
            const std::string& termination = "truncated");

    std::shared_ptr<const Code> shortened(size_t bits) const override;

    bool sends_parity(size_t step) const { return pattern()[step % pattern().size()] > 1; }

    /// A branch is a value of the register. It leaves the state in its low bits for the state in
    /// its high bits.
    size_t branch(size_t state, size_t bit) const
    {
        return state | (input(state) ^ bit) << memory();
    }
    uint8_t parity(size_t branch) const { return labels()[branch] >> 1; }
};

} // namespace gr::coopnet
