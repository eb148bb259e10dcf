// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "bindings.h"

#include <gnuradio/coopnet/kernels/code.h>

#include <memory>

namespace gr::coopnet {

/// A Python function that the scheduler's threads may call, copy and drop.
class Callback
{
public:
    explicit Callback(py::function function)
        : d_function(new py::function(std::move(function)), drop)
    {
    }

    /// Gives `use` the function while it holds the interpreter's lock. An exception from Python
    /// comes out as its bare message.
    template <class Use>
    auto with(Use use) const
    {
        const py::gil_scoped_acquire acquired;
        try {
            return use(*d_function);
        } catch (const py::error_already_set& error) {
            throw std::invalid_argument(py::str(error.value()).cast<std::string>());
        }
    }

private:
    static void drop(py::function* function)
    {
        if (Py_IsInitialized() != 0) {
            const py::gil_scoped_acquire acquired;
            delete function;
        }
    }

    std::shared_ptr<py::function> d_function;
};

/// A (frames, length) array over memory that it does not own, for the length of a call.
template <class Item>
Frames<Item> view_of(const void* items, size_t frames, size_t length)
{
    return Frames<Item>({frames, length}, static_cast<const Item*>(items), py::none());
}

/// What stands behind a seam's object: the result of its `_kernel` method.
template <class Kernel>
std::shared_ptr<Kernel> kernel_of(const py::object& given, const char* expected)
{
    if (!py::hasattr(given, "_kernel") || py::isinstance<py::type>(given)) {
        throw py::type_error(concat(expected, ", not ", py::repr(given).cast<std::string>()));
    }
    return given.attr("_kernel")().cast<std::shared_ptr<Kernel>>();
}

inline std::shared_ptr<Code> code_of(const py::object& given)
{
    return kernel_of<Code>(given, "code must be a coopnet.Code");
}

} // namespace gr::coopnet
