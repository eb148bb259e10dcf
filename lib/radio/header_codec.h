// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/radio/burst_header.h>
#include <gnuradio/coopnet/radio/burst_layout.h>

#include <memory>
#include <optional>

namespace gr::fec {
class generic_decoder;
class generic_encoder;
} // namespace gr::fec

namespace gr::coopnet {

/// A header and its CRC, under gr-fec's K=7 convolutional code.
class HeaderCodec
{
public:
    HeaderCodec();

    /// The header's cells with their values filled in: the coded bits, over and over.
    std::vector<Cell> fill(const BurstHeader& header, std::vector<Cell> cells);

    /// Takes each header cell's soft value, at any scale. Nothing if the CRC fails.
    std::optional<BurstHeader> decode(const std::vector<float>& soft);

private:
    std::shared_ptr<fec::generic_encoder> d_encoder;
    std::shared_ptr<fec::generic_decoder> d_decoder;
};

} // namespace gr::coopnet
