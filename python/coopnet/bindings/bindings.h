// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/coopnet/kernels/require.h>

#include <pybind11/complex.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

namespace gr::coopnet {
namespace py = pybind11;

/// Frames by items. The Python layer checks and converts what users pass.
template <class Item>
using Frames = py::array_t<Item, py::array::c_style>;

/// Complex floats in any shape, converted if need be.
using Samples = py::array_t<std::complex<float>, py::array::c_style | py::array::forcecast>;

template <class Item>
size_t count_frames(const Frames<Item>& array, size_t length)
{
    require(array.ndim() == 2 && static_cast<size_t>(array.shape(1)) == length,
            "expected an array of shape (frames, ", length, ")");
    return array.shape(0);
}

/// A new array that `fill` writes while other Python threads run.
template <class Item, class Fill>
Frames<Item> filled_frames(size_t frames, size_t length, Fill fill)
{
    Frames<Item> array({frames, length});
    Item* data = array.mutable_data();
    {
        const py::gil_scoped_release released;
        fill(data);
    }
    return array;
}

/// What `__reduce__` returns, for an object that its constructor can make again.
template <class Class, class... Arguments>
py::tuple made_from(const Arguments&... arguments)
{
    return py::make_tuple(py::type::of<Class>(), py::make_tuple(arguments...));
}

// In the order in which they are called: a class comes after its bases and its arguments' classes.
void bind_base(py::module& module);
void bind_code(py::module& module);
void bind_ra_code(py::module& module);
void bind_conv_code(py::module& module);
void bind_rsc_code(py::module& module);
void bind_algebraic_codes(py::module& module);
void bind_modulation(py::module& module);
void bind_channels(py::module& module);
void bind_packets(py::module& module);
void bind_network(py::module& module);
void bind_simulation(py::module& module);
void bind_radio(py::module& module);
void bind_radio_blocks(py::module& module);
void bind_ra_relay(py::module& module);
void bind_pnc(py::module& module);
void bind_soft_nc(py::module& module);
void bind_marc(py::module& module);
void bind_multi_source(py::module& module);

} // namespace gr::coopnet
