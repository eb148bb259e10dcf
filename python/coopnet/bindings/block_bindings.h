// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"
#include "shared_docstrings.h"

#include <gnuradio/coopnet/frame_block.h>

namespace gr::coopnet {

using py::arg;

template <class Block>
using block_class = py::class_<Block, frame_block, std::shared_ptr<Block>>;

/// A public block. Its docstring may name `docstring::shared_arguments`.
template <class Block>
block_class<Block> documented_block(py::module& module, const char* name, const char* text)
{
    return block_class<Block>(module, name, docstring::expanded(text).c_str());
}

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

/// The same code, or a copy that decodes in so many `bits`.
template <class Kind>
std::shared_ptr<Kind> at_precision(std::shared_ptr<Kind> code, std::optional<int64_t> bits)
{
    if (bits && *bits != static_cast<int64_t>(code->precision())) {
        code = std::make_shared<Kind>(*code);
        code->set_precision(*bits);
    }
    return code;
}

/// For a decoder whose first argument is a code. It also takes `length_tag()` and `precision()`.
template <class Block, class Kind, class... Arguments>
auto decoder_constructor()
{
    return py::init([](std::shared_ptr<Kind> code, Arguments... arguments, const std::string& key,
                       std::optional<int64_t> bits) {
        auto block = std::make_shared<Block>(at_precision(code, bits), std::move(arguments)...);
        block->set_length_tag(key);
        return block;
    });
}

inline py::arg_v precision() { return arg("precision") = py::none(); }

/// A code argument. pybind11 would pass None on as a null pointer.
inline arg code(const char* name) { return arg(name).none(false); }

} // namespace gr::coopnet
