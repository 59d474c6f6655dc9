// NumPy arrays in and out of kernels. Only bindings include this file.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <algorithm>
#include <vector>

#include "model/basics.hpp"

namespace nb = nanobind;

namespace tw {

template <class T>
using InVector = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
template <class T>
using InMatrix = nb::ndarray<const T, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
template <class T>
using OutArray = nb::ndarray<nb::numpy, T>;

// For a function that neither builds nor frees a Python object.
using ReleaseGil = nb::call_guard<nb::gil_scoped_release>;

template <class Work>
auto without_gil(Work&& work) {
  nb::gil_scoped_release released;
  return work();
}

template <class T>
std::vector<T> to_vector(const InVector<T>& array) {
  return std::vector<T>(array.data(), array.data() + array.shape(0));
}

template <class T>
void require_within(const InVector<T>& values, T low, T high, const char* message) {
  const T* first = values.data();
  require(std::all_of(first, first + values.shape(0), [&](T value) { return value >= low && value <= high; }),
          message);
}

inline Order to_order(const InVector<Node>& array, int size) {
  Order order = to_vector(array);
  require_permutation(order, size);
  return order;
}

// Hands the values to NumPy without a copy: a vector, or rows of `columns` values.
template <class T>
OutArray<T> to_array(std::vector<T> values, std::size_t columns = 0) {
  auto* kept = new std::vector<T>(std::move(values));
  kept->reserve(1);
  nb::capsule owner(kept, [](void* pointer) noexcept { delete static_cast<std::vector<T>*>(pointer); });
  if (columns == 0) return OutArray<T>(kept->data(), {kept->size()}, owner);
  return OutArray<T>(kept->data(), {kept->size() / columns, columns}, owner);
}

}  // namespace tw
