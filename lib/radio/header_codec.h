// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "checked_word.h"

#include <gnuradio/coopnet/radio/burst_layout.h>

#include <map>

namespace gr::coopnet {

/// A header's fields as the bits of docs/air-format.md, and those as cells.
class HeaderCodec
{
public:
    /// Those of the word that carries the fields that the header has no room for; 0 for none.
    static size_t coded_extension_bits(const BurstLayout& layout);

    /// A stream's header and extension cells, with their values filled in.
    std::vector<Cell> fill(const BurstHeader& header, const BurstLayout& layout, size_t stream);

    /// Takes the soft values of the header's cells and of the extension's, at any scale. Nothing
    /// if a CRC fails.
    std::optional<BurstHeader> decode(const std::vector<float>& header_soft,
                                      const std::vector<float>& extension_soft,
                                      const BurstLayout& layout);

private:
    CheckedWord& word_of(size_t bits);

    std::map<size_t, CheckedWord> d_words;
};

} // namespace gr::coopnet
