// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace gr::coopnet {

/// A binary block code. It never changes once built, so blocks and threads may share it.
///
/// Throughout the kernels, arrays hold whole frames one after another, a bit is one byte, and a
/// soft value is ln P(1)/P(0).
class Code
{
public:
    virtual ~Code() = default;

    /// Information bits per frame.
    virtual size_t k() const = 0;
    /// Sent bits per frame.
    virtual size_t n() const = 0;
    /// Reads the lowest bit of each input byte.
    virtual void encode(const uint8_t* bits, size_t frames, uint8_t* words) const = 0;
    /// The same code for frames of 1 to k bits, or null if its length is fixed.
    virtual std::shared_ptr<const Code> shortened(size_t /*bits*/) const { return nullptr; }
};

} // namespace gr::coopnet
