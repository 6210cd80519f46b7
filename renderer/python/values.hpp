// Converts between Python objects and scene Values.
#pragma once

#include <pybind11/pybind11.h>

#include "renderer/keys/value.hpp"

namespace filigree {

namespace py = pybind11;

/// Content that Python hands over in place of a file.
struct HandedFile {
    FileReference file;
};

/// Accepts None, bools, numbers, bytes (as text), lists, tuples, dicts and HandedFile objects.
Value value_from_python(const py::handle& object, int depth = 0);

/// A file reference is converted to its path.
py::object value_to_python(const Value& value);

/// Decodes UTF-8. Invalid bytes, as in an old file name, become surrogate escapes, as they do in Python's own
/// paths.
py::str text_to_python(const std::string& text);

}  // namespace filigree
