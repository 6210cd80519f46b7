// Passes arrays to and from Python through the buffer protocol, which is the same in every version of NumPy.
#pragma once

#include "renderer/python/values.hpp"

namespace filigree {

/// Owns an array of numbers, and exposes it to Python as a buffer without copying.
class SharedNumbers {
public:
    template <class T>
    explicit SharedNumbers(std::vector<T> values)
        : format_(py::format_descriptor<T>::format()), item_size_(sizeof(T)) {
        values.reserve(1);  // A buffer needs an address, even if it is empty.
        const auto held = std::make_shared<std::vector<T>>(std::move(values));
        count_ = static_cast<py::ssize_t>(held->size());
        first_ = {held, held->data()};
    }

    py::buffer_info buffer() const { return {first_.get(), item_size_, format_, count_}; }

private:
    std::shared_ptr<void> first_;
    std::string format_;
    py::ssize_t item_size_, count_ = 0;
};

/// Copies a `filigree._arrays.Table`.
HandedFile handed_table(const py::object& table);

}  // namespace filigree
