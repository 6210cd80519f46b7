// Turns Python's values into a scene's, and back.
#pragma once

#include <pybind11/pybind11.h>

#include "renderer/keys/value.hpp"

namespace filigree {

namespace py = pybind11;

/// Content that Python hands over in place of a file.
struct HandedFile {
    FileReference file;
};

/// It takes None, switches, numbers, bytes as text, lists, tuples, dicts and a HandedFile.
Value value_from_python(const py::handle& object, int depth = 0);

/// A file comes back as its path.
py::object value_to_python(const Value& value);

/// Bytes that are not UTF-8, as in an old file's name, become as they do in Python's own paths.
py::str text_to_python(const std::string& text);

}  // namespace filigree
