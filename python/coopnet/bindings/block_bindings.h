// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

using py::arg;

template <class Block>
using block_class = py::class_<Block, frame_block, std::shared_ptr<Block>>;

template <class Block, class... Arguments>
auto constructor()
{
    return py::init(
        [](Arguments... arguments) { return std::make_shared<Block>(std::move(arguments)...); });
}

/// Also takes `length_tag()`, last.
template <class Block, class... Arguments>
auto tagged_constructor()
{
    return py::init([](Arguments... arguments, const std::string& key) {
        auto block = std::make_shared<Block>(std::move(arguments)...);
        block->set_length_tag(key);
        return block;
    });
}

inline py::arg_v length_tag() { return arg("length_tag") = frame_block::default_length_tag; }

/// A code argument. pybind11 would pass None on as a null pointer.
inline arg code(const char* name) { return arg(name).none(false); }

} // namespace gr::coopnet
