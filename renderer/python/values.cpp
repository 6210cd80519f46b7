#include "renderer/python/values.hpp"

namespace filigree {

Value value_from_python(const py::handle& object, int depth) {
    constexpr int deepest = 32;
    if (depth > deepest) throw InputError("the value is nested too deeply");
    if (object.is_none()) return {};
    if (py::isinstance<py::bool_>(object)) return object.cast<bool>();
    if (py::isinstance<py::int_>(object)) return object.cast<std::int64_t>();
    if (py::isinstance<py::float_>(object)) return object.cast<double>();
    if (py::isinstance<py::bytes>(object)) return object.cast<std::string>();
    if (py::isinstance<HandedFile>(object)) return object.cast<const HandedFile&>().file;
    if (py::isinstance<py::dict>(object)) {
        Value::Table table;
        for (const auto& [name, item] : object.cast<py::dict>())
            table.emplace_back(name.cast<std::string>(), value_from_python(item, depth + 1));
        return table;
    }
    if (!py::isinstance<py::list>(object) && !py::isinstance<py::tuple>(object))
        throw InputError("no key takes a value of this type");
    Value::List list;
    for (const py::handle& item : object) list.push_back(value_from_python(item, depth + 1));
    return list;
}

py::object value_to_python(const Value& value) {
    if (const auto* flag = value.as<bool>()) return py::bool_(*flag);
    if (const auto* whole = value.as<std::int64_t>()) return py::int_(*whole);
    if (const auto* real = value.as<double>()) return py::float_(*real);
    if (const auto* text = value.as<std::string>()) return text_to_python(*text);
    if (const auto* file = value.as<FileReference>()) return text_to_python((*file)->path.string());
    if (const auto* items = value.as<Value::List>()) {
        py::list list;
        for (const Value& item : *items) list.append(value_to_python(item));
        return {std::move(list)};
    }
    if (value.is_nothing()) return py::none();
    py::dict table;
    for (const auto& [name, item] : *value.as<Value::Table>())
        table[text_to_python(name)] = value_to_python(item);
    return {std::move(table)};
}

py::str text_to_python(const std::string& text) {
    PyObject* decoded =
        PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "surrogateescape");
    if (decoded == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::str>(decoded);
}

}  // namespace filigree
