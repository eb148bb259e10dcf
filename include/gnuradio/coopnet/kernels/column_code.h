// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/bcjr.h>

#include <memory>

namespace gr::coopnet {

/// A network code: a systematic code on each column of a matrix, which is stored by rows.
class ColumnCode
{
public:
    virtual ~ColumnCode() = default;

    virtual size_t parity_rows() const = 0;
    virtual void encode(const uint8_t* rows, size_t columns, uint8_t* parities) const = 0;

    /// What the rest of its column says of each bit. Soft values are finite.
    virtual void extrinsics(const float* rows, const float* parities, size_t columns,
                            Bcjr algorithm, bool reference, float* extrinsics) const = 0;

    /// Hard decisions as +1 and -1, by Viterbi or Berlekamp-Massey.
    virtual void decide(const float* rows, const float* parities, size_t columns,
                        float* decisions) const = 0;
};

/// `name` is "convolutional", "xor", "bch-31-21" or "bch-63-39". Only the first uses the generators
/// and the `puncturing`, which are as in `RscCode`. For "xor", `rows` is even.
std::unique_ptr<const ColumnCode> make_column_code(const std::string& name, size_t rows,
                                                   const std::vector<int64_t>& generators,
                                                   const std::string& puncturing = "01");

} // namespace gr::coopnet
